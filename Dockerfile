# docs/operating/containers.md describes the image. It builds with or without BuildKit.
ARG BASE_IMAGE=python:3.11-slim

# Later stages copy only these lists, so an edit to pyproject.toml that leaves them alone installs nothing again.
FROM ${BASE_IMAGE} AS requirements
ARG EXTRAS=""
COPY pyproject.toml deploy/requirements.py ./
RUN python requirements.py build > /build.txt && python requirements.py run "${EXTRAS}" > /run.txt


FROM ${BASE_IMAGE} AS runtime
COPY constraints.txt /opt/curbgate/
COPY --from=requirements /run.txt /opt/curbgate/
RUN cd /opt/curbgate && python -m venv . && bin/pip install --no-cache-dir -c constraints.txt -r run.txt \
    && groupadd --gid 10001 curbgate \
    && useradd --uid 10001 --gid curbgate --home-dir /var/lib/curbgate --shell /usr/sbin/nologin curbgate \
    && install -d -o curbgate -g curbgate -m 750 /var/lib/curbgate
ENV PATH=/opt/curbgate/bin:$PATH PYTHONUNBUFFERED=1
WORKDIR /var/lib/curbgate
VOLUME /var/lib/curbgate
EXPOSE 9878 9879
HEALTHCHECK --interval=5s --timeout=10s --start-period=60s CMD ["python", "-IS", "/usr/share/curbgate/healthcheck.py"]
# With no shell in between, SIGTERM reaches the gateway, which logs its clients out.
ENTRYPOINT ["curbgate"]
CMD ["serve", "--config", "/etc/curbgate/curbgate.toml"]
COPY deploy/config/curbgate.toml /etc/curbgate/
COPY config/series.csv deploy/healthcheck.py deploy/clocks.py deploy/traffic.py /usr/share/curbgate/


FROM ${BASE_IMAGE} AS wheel
# `plain` skips the compiler and the minutes it takes.
ARG CURBGATE_BUILD=compiled
RUN if [ "${CURBGATE_BUILD}" != plain ]; then \
        apt-get update && apt-get install --yes --no-install-recommends gcc libc6-dev \
        && rm -rf /var/lib/apt/lists/*; \
    fi \
    && python -m venv /opt/build
WORKDIR /source
COPY constraints.txt ./
COPY --from=requirements /build.txt ./
RUN /opt/build/bin/pip install --no-cache-dir -c constraints.txt -r build.txt
COPY pyproject.toml setup.py ./
COPY sessions sessions
COPY gateway gateway
# The README is left empty, or each edit to it would compile everything again.
RUN touch README.md \
    && /opt/build/bin/pip wheel --no-cache-dir --no-build-isolation --no-deps --wheel-dir /wheels . \
    && rm -rf build


FROM runtime
COPY --from=wheel /wheels /wheels
# COPY keeps the checkout's modes, which a strict umask makes private.
RUN pip install --no-cache-dir --no-index --no-deps /wheels/*.whl && rm -r /wheels \
    && chmod -R a+rX /usr/share/curbgate /etc/curbgate
USER 10001:10001
