# Build it from the repository's root: docker build --file deploy/Dockerfile --tag pumpwatch .
FROM python:3.11.13-slim-bookworm AS base

FROM base AS build
COPY . /source
RUN sh /source/deploy/install.sh /opt/pumpwatch

FROM base
RUN useradd --uid 10001 --user-group --create-home --home-dir /var/lib/pumpwatch pumpwatch
COPY --from=build /opt/pumpwatch /opt/pumpwatch
ENV PATH=/opt/pumpwatch/bin:$PATH PUMPWATCH_STATE=/var/lib/pumpwatch PYTHONUNBUFFERED=1
USER 10001:10001
WORKDIR /site
VOLUME /var/lib/pumpwatch
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=10s --start-period=2m \
    CMD ["python", "-I", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/healthz'); r = c.getresponse(); print(r.read().decode()); raise SystemExit(r.status != 200)"]
ENTRYPOINT ["pumpwatch"]
CMD ["run", "site.yaml", "--host", "0.0.0.0"]
