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
      # The sleep below, the worker's timeout of 30 s, and time to send the answer.
      terminationGracePeriodSeconds: 60
      containers:
        - name: server
          image: bmpsan-server:VERSION
          # The default of one worker a core would count the node's cores.
          args: [--workers, "2", --max-held, 512M, --worker-memory, 128M]
          # Traffic still arrives for a moment after a pod is told to stop.
          # This action needs Kubernetes 1.30; the image has no `sleep` program.
          lifecycle:
            preStop:
              sleep: {seconds: 5}
          ports:
            - {name: http, containerPort: 8080}
          readinessProbe:
            httpGet: {path: /healthz, port: http}
          livenessProbe:
            httpGet: {path: /healthz, port: http}
          resources:
            requests: {cpu: "1", memory: 256Mi}
            # 640M for the server (--max-held and a quarter), 128M for each
            # worker, and 128M for idle workers and the kernel's buffers.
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
