# A service with the proxy as its sidecar. The pod holds no long-lived secret. See docs/kubernetes.md.
apiVersion: v1
kind: Namespace
metadata:
  name: shop
  labels:
    countersign.dev/client: "true"
    pod-security.kubernetes.io/enforce: restricted
    pod-security.kubernetes.io/warn: restricted
---
# Whoever may create a pod or a token for this service account can act as the node.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: billing
  namespace: shop
automountServiceAccountToken: false
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: billing
  namespace: shop
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: billing
  template:
    metadata:
      labels:
        app.kubernetes.io/name: billing
    spec:
      serviceAccountName: billing
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      # With restartPolicy Always, the proxy is ready before the service starts, and stops after it.
      initContainers:
        - name: countersign
          image: countersign:1.0.0
          restartPolicy: Always
          command: [countersign]
          args:
            - proxy
            - --server=https://countersign.countersign.svc
            - --ca=/etc/countersign/ca.crt
            - --rule=billing
            - --token-file=/var/run/secrets/countersign/token
            - --dir=/var/lib/countersign/node
            - --policy=billing
            - --listen=0.0.0.0:8443
            - --upstream=http://127.0.0.1:9000
            - --sign=127.0.0.1:7001=http://orders.shop.svc:8443
            - --admin=0.0.0.0:9901
            - --spool-dir=/tmp
            - --spool-limit=512MiB
          ports:
            - {name: verified, containerPort: 8443}
            - {name: admin, containerPort: 9901}
          startupProbe:
            httpGet: {path: /ready, port: 9901}
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /ready, port: 9901}
            periodSeconds: 5
          livenessProbe:
            httpGet: {path: /live, port: 9901}
          resources:
            requests: {cpu: 100m, memory: 320Mi}
            limits: {memory: 320Mi}
          securityContext:
            runAsUser: 10001
            runAsGroup: 10001
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          # The service's container mounts none of these, so it can read neither the token nor the key.
          volumeMounts:
            - {name: token, mountPath: /var/run/secrets/countersign, readOnly: true}
            - {name: ca, mountPath: /etc/countersign, readOnly: true}
            - {name: node, mountPath: /var/lib/countersign}
            - {name: spool, mountPath: /tmp}
      containers:
        # It listens on 127.0.0.1:9000, reads its caller from Countersign-Node, and calls orders at 127.0.0.1:7001.
        - name: billing
          image: billing:1
          lifecycle:
            # Keeps the service running until the pod is out of the Service.
            preStop:
              sleep: {seconds: 5}
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {memory: 256Mi}
          securityContext:
            runAsUser: 10002
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
      volumes:
        # The Kubernetes API refuses a token with this audience. 600 s is the shortest lifetime that it issues.
        - name: token
          projected:
            sources:
              - serviceAccountToken: {path: token, audience: countersign, expirationSeconds: 600}
        - name: ca
          configMap: {name: countersign-ca}
        # In memory, so that the replica's key is not written to the machine's disk. It outlasts a container's restart.
        - name: node
          emptyDir: {medium: Memory, sizeLimit: 32Mi}
        - name: spool
          emptyDir: {sizeLimit: 1Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: billing
  namespace: shop
spec:
  selector:
    app.kubernetes.io/name: billing
  ports:
    - {name: http, port: 8443, targetPort: 8443}
---
# Only the verifying port can be reached, even if the service listens beyond loopback. Open 9901 to your Prometheus.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: billing
  namespace: shop
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: billing
  policyTypes: [Ingress]
  ingress:
    - ports:
        - {port: 8443}
