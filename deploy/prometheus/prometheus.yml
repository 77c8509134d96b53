global:
  scrape_interval: 2s
  evaluation_interval: 2s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: curbgate
    static_configs:
      - targets: ["gateway:9879", "book:9879"]
