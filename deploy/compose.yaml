# PostgreSQL and three silos, with TLS and tokens. docs/operations.md has the steps.
x-settings: &settings
  BeamCluster__Postgres: Host=postgres;Username=beamcluster;Password=${POSTGRES_PASSWORD:?Set it in deploy/.env}
  BeamCluster__Certificate: /run/secrets/api.pem
  BeamCluster__Key: /run/secrets/api.key
  BeamCluster__ClusterCertificate: /run/secrets/cluster.pem
  BeamCluster__ClusterKey: /run/secrets/cluster.key
  BeamCluster__ClusterCa: /run/secrets/cluster-ca.pem

x-silo: &silo
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  depends_on:
    postgres:
      condition: service_healthy
  secrets: [api.pem, api.key, cluster.pem, cluster.key, cluster-ca.pem]

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: beamcluster
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in deploy/.env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=beamcluster]
      interval: 2s
      retries: 30

  silo1:
    <<: *silo
    environment:
      <<: *settings
      BeamCluster__AdvertisedAddress: silo1
    ports: ["127.0.0.1:5080:5080"]

  silo2:
    <<: *silo
    environment:
      <<: *settings
      BeamCluster__AdvertisedAddress: silo2
    ports: ["127.0.0.1:5081:5080"]

  silo3:
    <<: *silo
    environment:
      <<: *settings
      BeamCluster__AdvertisedAddress: silo3
    ports: ["127.0.0.1:5082:5080"]

volumes:
  postgres: {}

secrets:
  api.pem: { file: certificates/api.pem }
  api.key: { file: certificates/api.key }
  cluster.pem: { file: certificates/cluster.pem }
  cluster.key: { file: certificates/cluster.key }
  cluster-ca.pem: { file: certificates/cluster-ca.pem }
