# From the repository's root: docker build --file deploy/Dockerfile --tag beamcluster .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json .editorconfig Directory.*.props ./
COPY protos protos
COPY src src
RUN dotnet publish src/BeamCluster.Cli --configuration Release --use-current-runtime --self-contained false --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN mkdir /data && chown "$APP_UID" /data
USER $APP_UID
WORKDIR /data
# Off loopback the server starts only with a certificate or --insecure.
ENV PATH="/app:$PATH" ASPNETCORE_HTTP_PORTS="" BeamCluster__Listen=0.0.0.0:5080
EXPOSE 5080
ENTRYPOINT ["beamcluster"]
CMD ["serve"]
