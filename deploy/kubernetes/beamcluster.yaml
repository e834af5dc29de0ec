# Three silos that also serve the API, on a PostgreSQL database of your own.
# docs/operations.md shows how to make the two secrets. Set `image` to where you pushed deploy/Dockerfile's image.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: beamcluster
spec:
  replicas: 3
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  selector:
    matchLabels: { app.kubernetes.io/name: beamcluster }
  template:
    metadata:
      labels: { app.kubernetes.io/name: beamcluster }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 15
      securityContext:
        runAsNonRoot: true
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: beamcluster }
      containers:
        - name: beamcluster
          image: beamcluster:0.1.0
          env:
            - name: BeamCluster__Postgres
              valueFrom:
                secretKeyRef: { name: beamcluster-postgres, key: connection }
            - name: BeamCluster__AdvertisedAddress
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
            - name: BeamCluster__SolverThreads
              valueFrom:
                resourceFieldRef: { resource: requests.cpu }
            - { name: BeamCluster__SiloPort, value: "11111" }
            - { name: BeamCluster__GatewayPort, value: "30000" }
            - { name: BeamCluster__Certificate, value: /certificates/api.pem }
            - { name: BeamCluster__Key, value: /certificates/api.key }
            - { name: BeamCluster__ClusterCertificate, value: /certificates/cluster.pem }
            - { name: BeamCluster__ClusterKey, value: /certificates/cluster.key }
            - { name: BeamCluster__ClusterCa, value: /certificates/cluster-ca.pem }
          ports:
            - { name: api, containerPort: 5080 }
            - { name: silo, containerPort: 11111 }
            - { name: gateway, containerPort: 30000 }
          startupProbe:
            httpGet: { path: /health/live, port: api, scheme: HTTPS }
            periodSeconds: 2
            failureThreshold: 90
          livenessProbe:
            httpGet: { path: /health/live, port: api, scheme: HTTPS }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /health/ready, port: api, scheme: HTTPS }
            periodSeconds: 2
            timeoutSeconds: 3
          lifecycle:
            # Lets the service stop sending new connections first.
            preStop:
              exec: { command: [sleep, "5"] }
          # No processor limit: a throttled silo misses its probes.
          resources:
            requests: { cpu: "2", memory: 2Gi }
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: certificates, mountPath: /certificates, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: certificates
          secret: { secretName: beamcluster-certificates }
        - name: tmp
          emptyDir: {}
---
apiVersion: v1
kind: Service
metadata:
  name: beamcluster
spec:
  selector: { app.kubernetes.io/name: beamcluster }
  ports:
    - { name: api, port: 5080, targetPort: api, appProtocol: https }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: beamcluster
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: beamcluster }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: beamcluster
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: beamcluster }
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: api }]
    - ports: [{ port: silo }, { port: gateway }]
      from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: beamcluster }
