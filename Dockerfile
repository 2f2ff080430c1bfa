FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/popweb \
 && /opt/popweb/bin/pip install --no-cache-dir --constraint /source/requirements.txt '/source[server]'

FROM python:3.11-slim
COPY --from=build /opt/popweb /opt/popweb
RUN useradd --uid 10001 --create-home popweb
USER 10001
WORKDIR /home/popweb
# With DATABASE_URL and POPWEB_SECRET_KEY set, nothing in the data folder needs to last.
ENV PATH=/opt/popweb/bin:$PATH POPWEB_DATA_DIR=/tmp/popweb PYTHONUNBUFFERED=1 OMP_NUM_THREADS=1
EXPOSE 8000
CMD ["gunicorn", "popweb.wsgi", "--bind=0.0.0.0:8000", "--threads=32", "--timeout=120", "--limit-request-line=8190", "--forwarded-allow-ips=", "--no-control-socket"]
