// Package integration tests the built binary as its users run it.
//
// The broker is the embedded one, or Apache Kafka if KAFKA_LIBS names a folder
// of its jars. Everything is written and read with franz-go, not with our own client.
package integration
