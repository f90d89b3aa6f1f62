# Build from the repository's root: docker build -f docker/Dockerfile -t demon .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
# The copy includes .git, from which the build takes its version.
COPY . .
RUN dotnet publish src/Demon.Cli -c Release --use-current-runtime --no-self-contained -p:RunAnalyzers=false -o /app

FROM mcr.microsoft.com/dotnet/runtime:10.0
COPY --from=build /app /app
# A new named volume takes its owner from the folder that it covers. APP_UID is the base image's unprivileged user.
RUN ln -s /app/demon /usr/local/bin/demon && install -d -o "$APP_UID" -g "$APP_UID" /runs /keys
USER $APP_UID
WORKDIR /runs
ENTRYPOINT ["demon"]
CMD ["--help"]
