# Like the official slim image: `python`, venv and Python's headers, and no compiler.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends python-is-python3 python3-venv libpython3-dev \
    && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb
