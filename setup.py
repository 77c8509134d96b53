"""Compile the order path with mypyc whenever a wheel is built on a machine that can.

CURBGATE_BUILD=plain never compiles, and CURBGATE_BUILD=compiled fails rather than fall back.
"""

import os
import re
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

# Each with its subfolders.
ORDER_PATH = """sessions gateway/model gateway/market gateway/rules gateway/risk gateway/book gateway/fix
    gateway/orders gateway/handlers gateway/downstream gateway/journal gateway/core gateway/ops
    gateway/reporting gateway/runtime"""
# mypyc cannot compile a msgspec Struct. Any other module that must stay plain says why in such a comment.
STAYS_PLAIN = re.compile(r"^class \w+\(Struct\b|^# Not compiled: ", re.MULTILINE)
C_FILE_COUNT = 12
BUILD_FOLDER = Path("build/wheel")


def order_path_files():
    files = [file for folder in ORDER_PATH.split() for file in Path(folder).rglob("*.py")]
    modules = [file for file in files if file.name != "__init__.py"]
    return sorted(str(file) for file in modules if not STAYS_PLAIN.search(file.read_text("utf-8")))


def compiler_fault():
    """Why this machine cannot build even an empty extension, or None if it can."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return NULL; }\n")
        command = build_ext(Distribution({"ext_modules": [Extension("probe", [str(source)])]}))
        command.build_lib = command.build_temp = folder
        command.ensure_finalized()
        try:
            command.run()
        except (BaseError, CCompilerError, OSError) as error:
            return str(error)
    return None


def should_compile():
    choice = os.environ.get("CURBGATE_BUILD") or "auto"
    if choice not in ("auto", "plain", "compiled"):
        sys.exit(f"CURBGATE_BUILD is {choice!r}: it must be auto, plain or compiled")
    if choice == "plain":
        return False
    fault = compiler_fault()
    if fault is None:
        return True
    if choice == "compiled":
        sys.exit(f"CURBGATE_BUILD=compiled needs a C compiler and Python's headers: {fault}")
    print(f"No working C compiler or Python headers, so building as plain Python: {fault}", file=sys.stderr)
    return False


class ParallelBuild(build_ext):
    """setuptools compiles an extension's files one by one, and nearly all of ours are in one extension."""

    def build_extensions(self):
        compile_in_turn = self.compiler.compile
        self.parallel = os.cpu_count() or 1
        with ThreadPoolExecutor(self.parallel) as pool:

            def compile_together(sources, **options):
                batches = pool.map(lambda source: compile_in_turn([source], **options), sources)
                return [built for batch in batches for built in batch]

            self.compiler.compile = compile_together
            super().build_extensions()


def join_modules(sources):
    """mypyc writes a C file per module, each of which reads the same large headers. Fewer compile sooner."""
    prefixes = ("__native_gateway_", "__native_sessions_")
    modules = [source for source in sources if Path(source).name.startswith(prefixes)]
    joined = []
    for number in range(C_FILE_COUNT):
        share = modules[len(modules) * number // C_FILE_COUNT : len(modules) * (number + 1) // C_FILE_COUNT]
        file = BUILD_FOLDER / "c" / f"part{number}.c"
        file.write_text("".join(f'#include "{Path(source).name}"\n' for source in share))
        joined.append(str(file))
    return joined + [source for source in sources if source not in modules]


def extensions():
    from mypyc.build import mypycify

    # Only the compiled modules are checked, so the build needs only the libraries that they import.
    library, *importers = mypycify(
        ["--config-file=", "--follow-imports=silent", f"--cache-dir={os.devnull}", *order_path_files()],
        opt_level="2",
        debug_level="0",
        multi_file=True,
        group_name="gateway.order_path",
        target_dir=str(BUILD_FOLDER / "c"),
    )
    library.sources = join_modules(library.sources)
    library.include_dirs.append(str(BUILD_FOLDER / "c" / "gateway"))  # where mypyc puts its own headers
    return [library, *importers]


# Metadata, source archives and editable installs come through here too, under other commands.
if "bdist_wheel" in sys.argv:
    shutil.rmtree(BUILD_FOLDER, ignore_errors=True)  # or an earlier build's modules would be packed too
    setup(
        ext_modules=extensions() if should_compile() else [],
        cmdclass={"build_ext": ParallelBuild},
        options={"build": {"build_base": str(BUILD_FOLDER)}},
    )
else:
    setup()
