# Like the official image: the same user, folders and arguments. Unpacked, since the package's dependencies
# serve only its web pages and its system service.
RUN apt-get update && cd /tmp && apt-get download prometheus && dpkg --extract prometheus_*.deb package \
    && mv package/usr/bin/* /usr/bin/ && rm -rf /var/lib/apt/lists/* /tmp/* \
    && install -d -o nobody -g nogroup /prometheus && /usr/bin/prometheus --version
USER nobody
WORKDIR /prometheus
VOLUME /prometheus
ENTRYPOINT ["prometheus"]
CMD ["--config.file=/etc/prometheus/prometheus.yml", "--storage.tsdb.path=/prometheus"]
