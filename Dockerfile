FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/spotdesk \
    && /opt/spotdesk/bin/pip install --no-cache-dir --constraint requirements.lock .

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --create-home spotdesk && install -d -o spotdesk -g spotdesk -m 700 /data
COPY --from=build /opt/spotdesk /opt/spotdesk
ENV PATH=/opt/spotdesk/bin:$PATH PYTHONUNBUFFERED=1 SPOTDESK_DATA_DIR=/data
USER spotdesk
WORKDIR /home/spotdesk
EXPOSE 8000
CMD ["gunicorn", "--config=python:assessor.runtime.gunicorn", "--bind=0.0.0.0:8000"]
