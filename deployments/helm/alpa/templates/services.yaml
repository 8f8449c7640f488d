apiVersion: v1
kind: Service
metadata:
  name: {{ include "alpa.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "alpa.labels" . | nindent 4 }}
    app.kubernetes.io/component: api
  {{- with .Values.service.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ .Values.service.type }}
  selector: {{- include "alpa.selector" . | nindent 4 }}
  # The page's rates come from one worker's counts.
  sessionAffinity: ClientIP
  ports:
    - {name: http, port: {{ .Values.service.port }}, targetPort: http}
---
# Gives each worker a name of its own.
apiVersion: v1
kind: Service
metadata:
  name: {{ include "alpa.name" . }}-workers
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "alpa.labels" . | nindent 4 }}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {{- include "alpa.selector" . | nindent 4 }}
  ports:
    - {name: http, port: 8080, targetPort: http}
