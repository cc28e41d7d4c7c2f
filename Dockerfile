FROM python:3.12-slim AS build
WORKDIR /source
COPY pyproject.toml README.md ./
COPY server server
COPY client client
COPY maps maps
COPY assets assets
RUN python -m venv /opt/orderboard \
    && /opt/orderboard/bin/pip install --no-cache-dir ".[postgres]"

FROM python:3.12-slim
COPY --from=build /opt/orderboard /opt/orderboard
RUN useradd --system --uid 10001 --home-dir /data orderboard \
    && install -d -o orderboard /data
ENV PATH=/opt/orderboard/bin:$PATH \
    ORDERBOARD_HOME=/data \
    ORDERBOARD_HOST=0.0.0.0 \
    ORDERBOARD_PORT=7131
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 7131
HEALTHCHECK --interval=15s --timeout=5s --start-period=20s \
    CMD ["python", "-m", "orderboard.host.health"]
ENTRYPOINT ["orderboard-server"]
CMD ["serve"]
