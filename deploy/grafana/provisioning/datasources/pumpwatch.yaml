apiVersion: 1

datasources:
  - name: Prometheus
    uid: pumpwatch-prometheus
    type: prometheus
    access: proxy
    url: http://prometheus:9090
    isDefault: true
    jsonData: {timeInterval: 15s}

  - name: PostgreSQL
    uid: pumpwatch-postgres
    type: grafana-postgresql-datasource
    access: proxy
    url: postgres:5432
    user: grafana
    secureJsonData:
      password: $DATABASE_READER_PASSWORD
    jsonData: {database: pumpwatch, sslmode: disable, postgresVersion: 1500, maxOpenConns: 5, maxIdleConns: 2}
