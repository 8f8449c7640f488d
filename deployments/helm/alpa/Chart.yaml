apiVersion: v2
name: alpa
description: Keeps the communities of a changing graph current, on Kafka
type: application
version: 0.1.0
kubeVersion: ">=1.27.0-0"
keywords: [kafka, graph, community-detection]
