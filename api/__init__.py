"""HTTP routes, the Prometheus exporter and the console."""
