{{- if .Values.serviceMonitor.enabled -}}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "alpa.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "alpa.labels" . | nindent 4 }}
    {{- with .Values.serviceMonitor.labels }}{{ toYaml . | nindent 4 }}{{ end }}
spec:
  # Only one of the two Services, or each worker would be counted twice.
  selector:
    matchLabels: {{- include "alpa.selector" . | nindent 6 }}
      app.kubernetes.io/component: api
  endpoints:
    - port: http
      interval: {{ .Values.serviceMonitor.interval }}
      # A pod keeps its name, and not its address.
      relabelings:
        - {action: replace, sourceLabels: [__meta_kubernetes_pod_name], targetLabel: instance}
      {{- if .Values.http.tokenSecret.name }}
      authorization:
        credentials: {{- toYaml .Values.http.tokenSecret | nindent 10 }}
      {{- end }}
      {{- if .Values.http.tlsSecret }}
      scheme: https
      tlsConfig: {{- toYaml .Values.serviceMonitor.tlsConfig | nindent 8 }}
      {{- end }}
{{- end }}
