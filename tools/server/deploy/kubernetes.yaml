# Push the image to your own registry, and put that before its name below.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: bmpsan
spec:
  replicas: 3
  selector:
    matchLabels: {app: bmpsan}
  template:
    metadata:
      labels: {app: bmpsan}
    spec:
      automountServiceAccountToken: false
      containers:
        - name: server
          image: bmpsan-server:VERSION
          # The default of one worker a core would count the node's cores.
          args: [--workers, "2", --max-held, 512M]
          ports:
            - {name: http, containerPort: 8080}
          readinessProbe:
            httpGet: {path: /healthz, port: http}
          livenessProbe:
            httpGet: {path: /healthz, port: http}
          resources:
            requests: {cpu: "1", memory: 256Mi}
            limits: {memory: 1Gi}
          securityContext:
            runAsNonRoot: true
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
---
apiVersion: v1
kind: Service
metadata:
  name: bmpsan
spec:
  selector: {app: bmpsan}
  ports:
    - {name: http, port: 80, targetPort: http}
