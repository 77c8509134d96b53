# Like the official image: the same user, folders and arguments. Unpacked, since the package's dependencies
# serve only its web pages and its system service.
RUN apt-get update && cd /tmp && apt-get download prometheus && dpkg --extract prometheus_*.deb / \
    && rm -rf /var/lib/apt/lists/* prometheus_*.deb \
    && install -d -o nobody -g nogroup /prometheus && prometheus --version
USER nobody
WORKDIR /prometheus
VOLUME /prometheus
ENTRYPOINT ["prometheus"]
CMD ["--config.file=/etc/prometheus/prometheus.yml", "--storage.tsdb.path=/prometheus"]
