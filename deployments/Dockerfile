# From the top of the repository: docker build -f deployments/Dockerfile -t alpa .
FROM --platform=$BUILDPLATFORM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETARCH
ARG VERSION
RUN --mount=type=cache,target=/root/.cache/go-build \
    CGO_ENABLED=0 GOARCH=$TARGETARCH go build -trimpath -ldflags "-s -w -X main.release=$VERSION" -o /out/usr/bin/alpa ./cmd/alpa
RUN install -D -m 644 /etc/ssl/certs/ca-certificates.crt /out/etc/ssl/certs/ca-certificates.crt && \
    install -d -m 1777 /out/tmp && \
    install -d -o 65532 -g 65532 /out/var/lib/alpa

FROM scratch
COPY --from=build /out /
USER 65532:65532
# ALPA_HTTP stays on loopback, since the API shows the graph: open it together with a token.
ENV ALPA_STATE_DIR=/var/lib/alpa
VOLUME /var/lib/alpa
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=6s CMD ["/usr/bin/alpa", "health"]
ENTRYPOINT ["/usr/bin/alpa"]
CMD ["run"]
