# One server that asks for tokens. docs/containers.md has the commands.
name: financechain
services:
  ledger:
    image: financechain:0.2.0
    build:
      context: ../..
      dockerfile: server/deploy/Dockerfile
    environment:
      FINANCECHAIN_AUTH: /data/auth.json
    ports:
      - 127.0.0.1:4000:4000
      - 127.0.0.1:50051:50051
    volumes:
      - data:/data
    read_only: true
    # RocksDB's native code is loaded from there.
    tmpfs:
      - /tmp:exec
    cap_drop: [ALL]
    mem_limit: 2g
    restart: unless-stopped
    stop_grace_period: 30s
    healthcheck:
      test: [CMD, bash, -c, 'exec 3<>/dev/tcp/127.0.0.1/4000 && printf "GET /readyz HTTP/1.0\r\n\r\n" >&3 && head -n 1 <&3 | grep -q 200']
      interval: 10s
      start_period: 1m
volumes:
  data:
