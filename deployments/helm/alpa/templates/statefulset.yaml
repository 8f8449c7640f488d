{{- $name := include "alpa.name" . -}}
{{- $http := .Values.http -}}
{{- $scheme := empty $http.tlsSecret | ternary "HTTP" "HTTPS" -}}
{{- $memory := dig "limits" "memory" "" (default dict .Values.resources) -}}
{{- range .Values.env }}{{ if eq .name "GOMEMLIMIT" }}{{ $memory = "" }}{{ end }}{{ end -}}
# A pod that keeps its name and its volume takes its place in the group again without waiting for the lease.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "alpa.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  serviceName: {{ $name }}-workers
  podManagementPolicy: Parallel
  selector:
    matchLabels: {{- include "alpa.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- include "alpa.selector" . | nindent 8 }}
        {{- with .Values.podLabels }}{{ toYaml . | nindent 8 }}{{ end }}
      annotations:
        checksum/config: {{ toYaml .Values.config | sha256sum | quote }}
        {{- with .Values.podAnnotations }}{{ toYaml . | nindent 8 }}{{ end }}
    spec:
      # A Service called alpa would set ALPA_PORT, which is a flag's variable.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: {{ .Values.terminationGracePeriodSeconds }}
      securityContext: {{- toYaml .Values.podSecurityContext | nindent 8 }}
      {{- range $key, $value := pick .Values "imagePullSecrets" "serviceAccountName" "priorityClassName" "nodeSelector" "tolerations" "topologySpreadConstraints" "affinity" }}
      {{- if $value }}{{ dict $key $value | toYaml | nindent 6 }}{{ end }}
      {{- end }}
      {{- if not .Values.affinity }}
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels: {{- include "alpa.selector" . | nindent 20 }}
      {{- end }}
      containers:
        - name: alpa
          image: {{ printf "%s:%s" .Values.image.repository .Values.image.tag | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args: [run]
          # Variables rather than flags, so that `kubectl exec ... alpa check` has the same settings.
          env:
            - {name: ALPA_CONFIG, value: /etc/alpa/config/alpa.yaml}
            - {name: ALPA_STATE_DIR, value: /var/lib/alpa}
            - {name: ALPA_HTTP, value: ":8080"}
            {{- if $http.tokenSecret.name }}
            - {name: ALPA_HTTP_TOKEN_FILE, value: /etc/alpa/token/token}
            {{- end }}
            {{- if $http.tlsSecret }}
            - {name: ALPA_HTTP_CERT, value: /etc/alpa/tls/tls.crt}
            - {name: ALPA_HTTP_KEY, value: /etc/alpa/tls/tls.key}
            {{- end }}
            {{- with $memory }}
            - {name: GOMEMLIMIT, value: {{ include "alpa.goMemoryLimit" . }}}
            {{- end }}
            {{- with .Values.env }}{{ toYaml . | nindent 12 }}{{ end }}
          ports:
            - {name: http, containerPort: 8080}
          {{- range $probe, $path := dict "startup" "/healthz" "liveness" "/healthz" "readiness" "/readyz" }}
          {{ $probe }}Probe:
            httpGet: {path: {{ $path }}, port: http, scheme: {{ $scheme }}}
            {{- with get $.Values.probes $probe }}{{ toYaml . | nindent 12 }}{{ end }}
          {{- end }}
          # The last line of the log names the cause of a stop, and the remedy.
          terminationMessagePolicy: FallbackToLogsOnError
          resources: {{- toYaml (default dict .Values.resources) | nindent 12 }}
          securityContext: {{- toYaml .Values.securityContext | nindent 12 }}
          volumeMounts:
            - {name: state, mountPath: /var/lib/alpa}
            - {name: tmp, mountPath: /tmp}
            - {name: config, mountPath: /etc/alpa/config, readOnly: true}
            {{- if $http.tokenSecret.name }}
            - {name: token, mountPath: /etc/alpa/token, readOnly: true}
            {{- end }}
            {{- if $http.tlsSecret }}
            - {name: tls, mountPath: /etc/alpa/tls, readOnly: true}
            {{- end }}
            {{- range $i, $secret := .Values.secretMounts }}
            - {name: secret-{{ $i }}, mountPath: /etc/alpa/secrets/{{ $secret }}, readOnly: true}
            {{- end }}
            {{- with .Values.extraVolumeMounts }}{{ toYaml . | nindent 12 }}{{ end }}
      volumes:
        {{- if not .Values.persistence.enabled }}
        - {name: state, emptyDir: {}}
        {{- end }}
        - {name: tmp, emptyDir: {}}
        - {name: config, configMap: {name: {{ $name }}}}
        {{- if $http.tokenSecret.name }}
        - name: token
          secret:
            secretName: {{ $http.tokenSecret.name | quote }}
            items: [{key: {{ $http.tokenSecret.key | quote }}, path: token}]
        {{- end }}
        {{- with $http.tlsSecret }}
        - {name: tls, secret: {secretName: {{ quote . }}}}
        {{- end }}
        {{- range $i, $secret := .Values.secretMounts }}
        - {name: secret-{{ $i }}, secret: {secretName: {{ quote $secret }}}}
        {{- end }}
        {{- with .Values.extraVolumes }}{{ toYaml . | nindent 8 }}{{ end }}
  {{- if .Values.persistence.enabled }}
  volumeClaimTemplates:
    - metadata: {name: state}
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.persistence.storageClass }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests: {storage: {{ .Values.persistence.size }}}
  {{- end }}
