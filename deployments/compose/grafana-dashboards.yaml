apiVersion: 1
providers:
  - name: alpa
    type: file
    options:
      path: /etc/grafana/dashboards
