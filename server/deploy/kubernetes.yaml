# Three nodes. They need the Secret `financechain`, which make-secrets fills. docs/containers.md has the commands.
apiVersion: v1
kind: Service
metadata:
  name: financechain-peers
spec:
  clusterIP: None
  # A node is ready only once it has found the others.
  publishNotReadyAddresses: true
  selector: {app: financechain}
  ports:
    - {name: raft, port: 7001}
---
apiVersion: v1
kind: Service
metadata:
  name: financechain
spec:
  selector: {app: financechain}
  ports:
    - {name: http, port: 4000}
    - {name: grpc, port: 50051}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: financechain
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: financechain}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: financechain
spec:
  serviceName: financechain-peers
  replicas: 3
  # The first start needs all three.
  podManagementPolicy: Parallel
  # A node is ready before it has caught up, so a rolling update gives it time.
  minReadySeconds: 60
  selector:
    matchLabels: {app: financechain}
  template:
    metadata:
      labels: {app: financechain}
    spec:
      automountServiceAccountToken: false
      # Their variables would start with FINANCECHAIN_, as those of flags do.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels: {app: financechain}
      containers:
        - name: ledger
          image: financechain:0.2.0
          args:
            - serve
            - --node=$(POD)
            - --peers=financechain-0=financechain-0.financechain-peers:7001,financechain-1=financechain-1.financechain-peers:7001,financechain-2=financechain-2.financechain-peers:7001
            - --raft=0.0.0.0:7001
            - --http=0.0.0.0:4000
            - --grpc=0.0.0.0:50051
            - --auth=/secrets/auth.json
            - --signing-key=/secrets/signing-key.pem
            - --peer-cert=/secrets/peer.crt
            - --peer-key=/secrets/peer.key
            - --peer-ca=/secrets/peer-ca.crt
            - --log-format=json
          env:
            - name: POD
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
          ports:
            - {name: http, containerPort: 4000}
            - {name: grpc, containerPort: 50051}
            - {name: raft, containerPort: 7001}
          # The ports open only after a migration, which can take long.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 5
            failureThreshold: 1440
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: secrets, mountPath: /secrets, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: secrets
          secret: {secretName: financechain, defaultMode: 0440}
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 50Gi}
