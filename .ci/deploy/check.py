"""Runs the commands of the compose file and of the StatefulSet, on loopback."""

import json
import random
import re
import subprocess
import sys
from pathlib import Path

import yaml
from containers import DEPLOY, MEMORY_BYTES, Host, await_that, call, instruction

# The ports are fixed, so the addresses are not.
NETWORK = f"127.{random.randint(1, 250)}.{random.randint(1, 250)}"
PAYMENT = {"destination": "a", "amount": "1"}
WITNESS = "witness w w1.example+4a880b97+BMlGWeMHd5rR6GGazSJgBnJJRvJ8AXeuWKN4extBhGYa"


def compose(host: Host) -> str:
    """Returns the server's metrics."""
    service = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]["ledger"]
    address = f"{NETWORK}.1"
    create = ["token", "create", "--name=admin", "--scope=read,deposit,metrics"]
    made, _ = host.start("single", address, create, service["environment"]).communicate()
    token = made.decode().strip()

    # This witness is down, which is enough to bring out its metrics.
    policy = host.work / "policy"
    policy.write_text(f"{WITNESS} http://{address}:1\nquorum w\n")
    arguments = [*json.loads(instruction("CMD")), f"--witness-policy={policy}"]
    server = host.start("single", address, arguments, service["environment"])
    test = [word.replace("127.0.0.1", address) for word in service["healthcheck"]["test"][1:]]
    await_that(
        "it is healthy",
        lambda: subprocess.run(test, capture_output=True, check=False).returncode == 0,
    )
    assert call(address, "/v1/deposits", "", PAYMENT) is None
    assert call(address, "/v1/batch", token, {"items": [{"deposit": PAYMENT}]})
    await_that(
        "the witness was asked", lambda: "witness_requests" in str(call(address, "/metrics", token))
    )
    metrics = str(call(address, "/metrics", token))
    heap = sum(
        map(float, re.findall(r'^jvm_memory_max_bytes{area="heap".* (\S+)$', metrics, re.MULTILINE))
    )
    assert 0.3 < heap / MEMORY_BYTES < 0.45, heap
    server.terminate()
    assert server.wait() == 0
    return metrics


def stateful_set(host: Host) -> str:
    """Returns a leader's metrics."""
    *_, manifest = yaml.safe_load_all((DEPLOY / "kubernetes.yaml").read_text())
    container = manifest["spec"]["template"]["spec"]["containers"][0]
    token = subprocess.check_output(
        [DEPLOY / "make-secrets", host.work / "secrets"], text=True
    ).strip()
    host.volume("secrets")
    addresses = {f"financechain-{n}": f"{NETWORK}.{10 + n}" for n in range(3)}

    def start(pod: str) -> subprocess.Popen[bytes]:
        return host.start(pod, addresses[pod], container["args"], {})

    def await_all(probe: str) -> None:
        path = container[probe]["httpGet"]["path"]
        await_that(probe, lambda: all(call(address, path) for address in addresses.values()))

    def publish_names() -> None:
        service = manifest["spec"]["serviceName"]
        host.name({f"{pod}.{service}": address for pod, address in addresses.items()})
        await_all("readinessProbe")
        for address in addresses.values():
            await_healthy(address)
            assert call(address, "/v1/deposits", token, PAYMENT)

    def await_healthy(address: str) -> None:
        await_that(
            "it is healthy", lambda: '"healthy":true' in str(call(address, "/v1/cluster", token))
        )

    print("== The nodes start before their names resolve", flush=True)
    pods = {pod: start(pod) for pod in addresses}
    await_all("livenessProbe")
    assert call(addresses["financechain-0"], "/readyz") is None
    publish_names()

    print("== The leader comes back at another address", flush=True)
    status = json.loads(str(call(addresses["financechain-0"], "/v1/cluster", token)))
    leader = status["ledgers"][0]["leader"]
    pods[leader].kill()
    pods[leader].wait()
    addresses[leader] = f"{NETWORK}.20"
    start(leader)
    publish_names()
    assert '"6.00"' in str(call(addresses[leader], "/v1/accounts/a/balance", token))
    return str(call(addresses[leader], "/metrics", token))


def check_queries(metrics: str, work: Path) -> None:
    print("== Each query parses, and each of its metrics exists", flush=True)
    panels = json.loads((DEPLOY / "grafana.json").read_text())["panels"]
    queries = [target["expr"] for panel in panels for target in panel["targets"]]
    rules = [
        {"record": f"q{n}", "expr": query.replace("$__rate_interval", "1m")}
        for n, query in enumerate(queries)
    ]
    (work / "panels.yaml").write_text(json.dumps({"groups": [{"name": "panels", "rules": rules}]}))
    subprocess.run(["promtool", "check", "rules", work / "panels.yaml"], check=True)
    asked = set(
        re.findall(
            r"\b(?:financechain|jvm|process)_\w+",
            " ".join(queries) + (DEPLOY / "alerts.yaml").read_text(),
        )
    )
    missing = asked - set(re.findall(r"^\w+", metrics, re.MULTILINE))
    assert not missing, missing


def main(work: Path) -> None:
    host = Host(work)
    try:
        print("== The compose file's server", flush=True)
        check_queries(compose(host) + stateful_set(host), work)
    except AssertionError:
        for log in work.glob("*.log"):
            print(log.name, log.read_text()[-5000:])
        raise
    finally:
        host.kill_all()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
