# Two instances of the server, on a PostgreSQL that you provide. docs/kubernetes.md lists the two Secrets that it needs.
apiVersion: v1
kind: Namespace
metadata:
  name: countersign
  labels:
    pod-security.kubernetes.io/enforce: restricted
    pod-security.kubernetes.io/warn: restricted
---
# It needs no role: every service account may read the issuer's discovery document and keys.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: countersign
  namespace: countersign
automountServiceAccountToken: false
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: countersign
  namespace: countersign
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: countersign
  template:
    metadata:
      labels:
        app.kubernetes.io/name: countersign
    spec:
      serviceAccountName: countersign
      # Otherwise the Service below would set COUNTERSIGN_PORT to a URL.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: countersign
      containers:
        - name: server
          image: countersign:1.0.0
          command: [countersign-server]
          env:
            - {name: COUNTERSIGN_SITE_ID, value: main}
            - {name: COUNTERSIGN_HOME, value: /tmp/home}
            - {name: COUNTERSIGN_BIND, value: 0.0.0.0}
            - {name: COUNTERSIGN_PORT, value: "8443"}
            - {name: COUNTERSIGN_JAVA_OPTIONS, value: -Xmx1g}
            - {name: COUNTERSIGN_TLS_CERTIFICATE_FILE, value: /etc/countersign/tls/tls.crt}
            - {name: COUNTERSIGN_TLS_KEY_FILE, value: /etc/countersign/tls/tls.key}
            - {name: COUNTERSIGN_DB_URL_FILE, value: /etc/countersign/secrets/db-url}
            - {name: COUNTERSIGN_DB_USER, value: countersign}
            - {name: COUNTERSIGN_DB_PASSWORD_FILE, value: /etc/countersign/secrets/db-password}
            - {name: COUNTERSIGN_MASTER_KEY_FILE, value: /etc/countersign/secrets/master-key}
            - {name: COUNTERSIGN_ADMIN_TOKEN_FILE, value: /etc/countersign/secrets/admin-token}
            - {name: COUNTERSIGN_ADMIN_PASSWORD_FILE, value: /etc/countersign/secrets/admin-password}
            # The bearer token with which the server fetches this issuer's keys.
            - name: COUNTERSIGN_ISSUER_TOKEN_FILES
              value: https://kubernetes.default.svc.cluster.local=/etc/countersign/kubernetes/token
          ports:
            - {name: https, containerPort: 8443}
          startupProbe:
            httpGet: {path: /api/v1/ready, port: https, scheme: HTTPS}
            periodSeconds: 5
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /api/v1/ready, port: https, scheme: HTTPS}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /health/live, port: https, scheme: HTTPS}
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            # The server closes its port on SIGTERM, so the pod must be out of the Service by then.
            preStop:
              sleep: {seconds: 5}
          resources:
            requests: {cpu: 500m, memory: 1792Mi}
            limits: {memory: 1792Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: secrets, mountPath: /etc/countersign/secrets, readOnly: true}
            - {name: tls, mountPath: /etc/countersign/tls, readOnly: true}
            - {name: kubernetes, mountPath: /etc/countersign/kubernetes, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: secrets
          secret: {secretName: countersign, defaultMode: 0440}
        - name: tls
          secret: {secretName: countersign-tls, defaultMode: 0440}
        - name: kubernetes
          projected:
            sources:
              - serviceAccountToken: {path: token, expirationSeconds: 3600}
        - name: tmp
          emptyDir: {sizeLimit: 2Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: countersign
  namespace: countersign
spec:
  selector:
    app.kubernetes.io/name: countersign
  # A console session lives on one instance.
  sessionAffinity: ClientIP
  ports:
    - {name: https, port: 443, targetPort: https}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: countersign
  namespace: countersign
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: countersign
---
# Add the ports of your directory, of other sites and of gateway upstreams, and narrow each rule to its addresses.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: countersign
  namespace: countersign
spec:
  podSelector: {}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              countersign.dev/client: "true"
      ports:
        - {port: 8443}
  egress:
    - to:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: kube-system
      ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
    # PostgreSQL, and the Kubernetes API server.
    - ports:
        - {port: 5432}
        - {port: 443}
        - {port: 6443}
