{{- include "alpa.check" . -}}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "alpa.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "alpa.labels" . | nindent 4 }}
data:
  alpa.yaml: | {{- toYaml .Values.config | nindent 4 }}
