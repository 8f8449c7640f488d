{{/* It always has "alpa" in it, since the alerts find their jobs by that. A StatefulSet's name may have 52 characters. */}}
{{- define "alpa.name" -}}
{{- $release := .Release.Name | replace "." "-" -}}
{{- $name := contains "alpa" $release | ternary $release (printf "%s-alpa" $release) -}}
{{- if gt (len $name) 52 -}}
{{- $name = printf "%s-%s-alpa" (trunc 38 $release) (sha256sum $release | trunc 8) -}}
{{- end -}}
{{- $name -}}
{{- end -}}

{{- define "alpa.selector" -}}
app.kubernetes.io/name: alpa
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "alpa.labels" -}}
{{ include "alpa.selector" . }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end -}}

{{/* The rest of the limit is for what Go does not count, such as Badger's mapped files. */}}
{{- define "alpa.goMemoryLimit" -}}
{{- $bytes := dict "M" 1e6 "G" 1e9 "T" 1e12 "Mi" 1048576 "Gi" 1073741824 "Ti" 1099511627776 -}}
{{- divf (mulf (regexFind "^[0-9.]+" .) (get $bytes (regexFind "[A-Za-z]+$" .)) 0.9) 1048576 | int64 }}MiB
{{- end -}}

{{/* What the schema could refuse too, but not with a remedy. */}}
{{- define "alpa.check" -}}
{{- $given := dict -}}
{{- range $key, $_ := .Values.config -}}
  {{- $_ := set $given (replace "_" "-" $key) true -}}
{{- end -}}
{{- range .Values.env -}}
  {{- if hasPrefix "ALPA_" .name }}{{ $_ := set $given (trimPrefix "ALPA_" .name | lower | replace "_" "-") true }}{{ end -}}
{{- end -}}
{{- range $flag, $value := dict "http" "service" "http-token" "http.tokenSecret" "http-token-file" "http.tokenSecret" "http-cert" "http.tlsSecret" "http-key" "http.tlsSecret" "state-dir" "persistence" "until-end" "replicas" -}}
  {{- if hasKey $given $flag }}{{ fail (printf "the chart decides %s: take it out of config and env, and see the value %s" $flag $value) }}{{ end -}}
{{- end -}}
{{- if not (and .Values.image.repository .Values.image.tag) -}}
  {{- fail "set image.repository and image.tag to an image built from deployments/Dockerfile" -}}
{{- else if not (hasKey $given "input") -}}
  {{- fail "set config.input to the topics of graph events" -}}
{{- else if not (or (hasKey $given "brokers") (hasKey $given "client-properties")) -}}
  {{- fail "set config.brokers, or config.client-properties to a file from secretMounts" -}}
{{- else if not (or .Values.http.tokenSecret.name .Values.http.allowAnonymous) -}}
  {{- fail "the API shows the graph to whoever reaches a pod: set http.tokenSecret.name to a Secret with a token, or http.allowAnonymous=true" -}}
{{- else if and .Values.serviceMonitor.enabled .Values.http.tlsSecret (not .Values.serviceMonitor.tlsConfig) -}}
  {{- fail "Prometheus reaches a pod by its IP address, which the certificate lacks: set serviceMonitor.tlsConfig.serverName, and its ca" -}}
{{- end -}}
{{- end -}}
