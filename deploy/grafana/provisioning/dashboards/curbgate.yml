apiVersion: 1

providers:
  - name: curbgate
    type: file
    options:
      path: /var/lib/grafana/dashboards
