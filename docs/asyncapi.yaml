asyncapi: 3.0.0
info:
  title: alpa
  version: "1"
  description: |
    `alpa run` reads changes of a graph from Kafka, and publishes each node's community and the life-cycle events of communities.

    Read its topics with `isolation.level=read_committed` to see every record once and in order. Order holds for a node's
    memberships and for a graph's events. The two topics are committed together, but a consumer may fetch one before the other.
defaultContentType: application/json

servers:
  kafka:
    host: "{broker}"
    protocol: kafka
    description: The cluster that `--brokers` names.
    variables:
      broker: {default: "localhost:9092"}

channels:
  input:
    address: "{input}"
    description: Changes of the graph. Partitions are merged by event time.
    parameters:
      input: {description: A topic that `--input` names.}
    messages:
      input: {$ref: "#/components/messages/input"}
  memberships:
    address: "{appId}-memberships"
    description: Each node's community. The topic is compacted, so reading it from the start gives the whole partition of every graph.
    parameters:
      appId: {$ref: "#/components/parameters/appId"}
    messages:
      membership: {$ref: "#/components/messages/membership"}
      tombstone: {$ref: "#/components/messages/tombstone"}
    bindings:
      kafka:
        topicConfiguration: {cleanup.policy: [compact]}
  communities:
    address: "{appId}-communities"
    description: Life-cycle events, kept for the broker's default retention.
    parameters:
      appId: {$ref: "#/components/parameters/appId"}
    messages:
      lifeCycleEvent: {$ref: "#/components/messages/lifeCycleEvent"}
    bindings:
      kafka:
        topicConfiguration: {cleanup.policy: [delete], max.message.bytes: 8388608}
  deadLetters:
    address: "{appId}-dead-letters"
    description: Input records that were refused.
    parameters:
      appId: {$ref: "#/components/parameters/appId"}
    messages:
      deadLetter: {$ref: "#/components/messages/deadLetter"}
    bindings:
      kafka:
        topicConfiguration: {cleanup.policy: [delete], max.message.bytes: 8388608}

operations:
  receiveInput:
    action: receive
    summary: Applies each committed record as one step, unless `--step` or `more` joins several.
    channel: {$ref: "#/channels/input"}
  sendMemberships:
    action: send
    summary: Tells of each node that a step added, moved or removed.
    channel: {$ref: "#/channels/memberships"}
  sendLifeCycleEvents:
    action: send
    summary: Tells of each community that a step began, ended, split, merged or resized.
    channel: {$ref: "#/channels/communities"}
  sendDeadLetters:
    action: send
    summary: Copies each bad record, unless `--on-error` says otherwise.
    channel: {$ref: "#/channels/deadLetters"}

components:
  parameters:
    appId: {description: The worker's `--app-id`., default: alpa}

  messages:
    input:
      title: Input
      summary: An event, or an array of events. This is the native JSON; `--field` and `--format` read other shapes.
      payload: {$ref: schemas/input.json}
      bindings:
        kafka:
          key:
            description: Any key will do. With `--shard-by partition`, use the graph's name.
            type: [string, "null"]

    membership:
      title: Membership
      summary: A node has appeared, or its community has changed.
      payload: {$ref: schemas/membership.json}
      headers:
        allOf:
          - $ref: "#/components/schemas/cloudEvents"
          - properties:
              ce_type: {const: alpa.node.assigned}
            dependencies:
              ce_type: [content-type]
      bindings:
        kafka:
          key: {$ref: schemas/membership-key.json}

    tombstone:
      title: Tombstone
      summary: The node that the key names is removed.
      payload:
        description: The record has no value at all, not the JSON text `null`.
        type: "null"
      headers:
        allOf:
          - $ref: "#/components/schemas/cloudEvents"
          - properties:
              ce_type: {const: alpa.node.removed}
            not: {required: [content-type]}
      bindings:
        kafka:
          key: {$ref: schemas/membership-key.json}

    lifeCycleEvent:
      title: Life-cycle event
      summary: A community is born, dies, splits, merges, grows or shrinks.
      payload: {$ref: schemas/life-cycle-event.json}
      headers:
        allOf:
          - $ref: "#/components/schemas/cloudEvents"
          - properties:
              ce_type:
                enum:
                  - alpa.community.birth
                  - alpa.community.death
                  - alpa.community.split
                  - alpa.community.merge
                  - alpa.community.grow
                  - alpa.community.shrink
            dependencies:
              ce_type: [content-type]
      bindings:
        kafka:
          key: {$ref: schemas/life-cycle-event-key.json}

    deadLetter:
      title: Dead letter
      summary: A bad record with its own key, value and headers, and with the headers that Kafka Streams adds to one.
      contentType: application/octet-stream
      payload:
        description: The bad record's bytes.
      headers: {$ref: "#/components/schemas/deadLetterHeaders"}
      bindings:
        kafka:
          key:
            description: The bad record's key.

  schemas:
    cloudEvents:
      description: CloudEvents 1.0 in the Kafka binding's binary mode. Without `--cloudevents` a record has no headers.
      type: object
      properties:
        ce_specversion: {const: "1.0"}
        ce_id:
          description: The step, the result's place in it from 1, and a digest of the result.
          type: string
          pattern: "^[1-9][0-9]*-[1-9][0-9]*-[0-9a-f]{16}$"
        ce_source:
          description: "`/alpa/<app-id>`, and for a named graph `?graph=` with its percent-encoded name."
          type: string
          format: uri-reference
          pattern: "^/alpa/[A-Za-z0-9._-]+(\\?graph=[A-Za-z0-9._~%-]+)?$"
        ce_type: {type: string}
        ce_subject:
          description: The community's id, or the node with `%`, control characters and Unicode's noncharacters percent-encoded.
          type: string
          minLength: 1
        ce_time:
          description: The step's latest event time. Absent if it has none.
          type: string
          format: date-time
        content-type:
          description: Absent on a tombstone.
          const: application/json
      anyOf:
        - maxProperties: 0
        - required: [ce_specversion, ce_id, ce_source, ce_type, ce_subject]

    deadLetterHeaders:
      type: object
      required:
        - __streams.errors.topic
        - __streams.errors.partition
        - __streams.errors.offset
        - __streams.errors.exception
        - __streams.errors.message
      properties:
        __streams.errors.topic: {description: The topic that it came from., type: string, minLength: 1}
        __streams.errors.partition: {description: Its partition there., type: string, pattern: "^[0-9]+$"}
        __streams.errors.offset: {description: Its offset there., type: string, pattern: "^[0-9]+$"}
        __streams.errors.exception: {const: alpa.BadRecord}
        __streams.errors.message: {description: "Why it was refused, and what to do.", type: string, minLength: 1}
        alpa.truncated.from.bytes:
          description: Its size, if it does not fit the topic even compressed. The letter then has the value's first bytes, and none of its key and headers.
          type: string
          pattern: "^[0-9]+$"
