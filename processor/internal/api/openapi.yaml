openapi: 3.0.3
info:
  title: alpa
  version: "1"
  description: >-
    Read-only questions to a worker, owner or standby. Answers come from committed state, and say as of which step.
    Later releases may add fields and parameters. An unknown parameter is refused.
servers:
  - url: /api/v1
security: [{}, {bearer: []}, {basic: []}]
paths:
  /stats:
    get:
      operationId: getStats
      summary: The worker's state, and a graph's totals
      description: The graph's fields are left out while it cannot be read; `problem` then says why.
      parameters: [$ref: "#/components/parameters/graph"]
      responses:
        "200":
          description: The figures
          content:
            application/json:
              schema:
                type: object
                required: [method, state, role, lag, records, events, graphs]
                properties:
                  app: {type: string}
                  version: {type: string}
                  method: {type: string, enum: [map, modularity, paper]}
                  state: {type: string, enum: [starting, restoring, standby, running, stopping, finished], description: Only a report is `finished`}
                  role: {type: string, enum: [owner, standby, none], description: "`owner` if it owns any shard"}
                  problem: {type: string}
                  lag: {type: integer, format: int64, description: "Offsets left of the input or, for a standby, of the journal"}
                  records: {type: integer, format: int64, description: Committed by this process}
                  events: {type: integer, format: int64, description: Graph events committed by this process}
                  graphs: {type: integer}
                  partial: {type: boolean, description: Other workers hold further shards}
                  graph: {type: string}
                  step: {type: integer, format: int64}
                  seq: {type: integer, format: int64}
                  time: {type: string, format: date-time}
                  open: {type: boolean}
                  nodes: {type: integer}
                  edges: {type: integer, description: Linked pairs of nodes}
                  communities: {type: integer}
                  modularity: {type: number, description: At resolution 1; a node without a community is alone}
        default: {$ref: "#/components/responses/Problem"}
  /graphs:
    get:
      operationId: listGraphs
      summary: The graphs that this worker holds, by name
      parameters: [$ref: "#/components/parameters/limit", $ref: "#/components/parameters/after"]
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                type: object
                required: [graphs]
                properties:
                  graphs:
                    type: array
                    items:
                      type: object
                      required: [graph, step, nodes, edges, communities]
                      properties:
                        graph: {type: string, description: Empty for the default graph}
                        step: {type: integer, format: int64}
                        nodes: {type: integer}
                        edges: {type: integer}
                        communities: {type: integer}
                  next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /nodes:
    get:
      operationId: listNodes
      summary: Nodes, by name
      parameters:
        - $ref: "#/components/parameters/graph"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - {name: prefix, in: query, schema: {type: string}, description: The name begins with this}
        - {name: contains, in: query, schema: {type: string}, description: The name has this in any letter case}
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/AsOf"
                  - type: object
                    required: [nodes]
                    properties:
                      nodes: {type: array, items: {$ref: "#/components/schemas/Node"}}
                      next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /nodes/{node}:
    get:
      operationId: getNode
      summary: A node's community, and its ties to all communities
      parameters:
        - {name: node, in: path, required: true, schema: {type: string}, description: Percent-encoded}
        - $ref: "#/components/parameters/graph"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": {$ref: "#/components/responses/Node"}
        default: {$ref: "#/components/responses/Problem"}
  /node:
    get:
      operationId: findNode
      summary: The same, for names such as `..` that clients and proxies rewrite in a path
      parameters:
        - {name: id, in: query, required: true, schema: {type: string}}
        - $ref: "#/components/parameters/graph"
        - $ref: "#/components/parameters/limit"
      responses:
        "200": {$ref: "#/components/responses/Node"}
        default: {$ref: "#/components/responses/Problem"}
  /communities:
    get:
      operationId: listCommunities
      summary: The communities that are alive
      parameters:
        - $ref: "#/components/parameters/graph"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - name: sort
          in: query
          schema: {type: string, enum: [size, id], default: size}
          description: Largest first, or by id. Only by id can paging neither miss nor repeat one whose size changes.
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/AsOf"
                  - type: object
                    required: [total, communities]
                    properties:
                      total: {type: integer}
                      communities: {type: array, items: {$ref: "#/components/schemas/Community"}}
                      next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /communities/{id}:
    get:
      operationId: getCommunity
      summary: A community's figures, members, neighbours and lineage
      description: For one that has ended, the answer is 404 with its lineage.
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/graph"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: The community. Each list has up to `limit` entries, and `next` goes on with the members.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/AsOf"
                  - $ref: "#/components/schemas/Community"
                  - type: object
                    required: [edges, weight, density, members, neighbors, lineage]
                    properties:
                      edges: {type: integer, description: Linked pairs of members}
                      weight: {type: number, description: Between members}
                      density: {type: number, description: The share of pairs of members that are linked}
                      estimated: {$ref: "#/components/schemas/Estimated"}
                      members: {type: array, description: By name, items: {$ref: "#/components/schemas/Node"}}
                      next: {$ref: "#/components/schemas/Next"}
                      neighbors:
                        type: array
                        description: Heaviest first
                        items:
                          type: object
                          required: [community, size, weight, edges]
                          properties:
                            community: {type: integer, format: int64}
                            size: {type: integer}
                            weight: {type: number}
                            edges: {type: integer}
                      lineage: {$ref: "#/components/schemas/Lineage"}
        default: {$ref: "#/components/responses/Problem"}
  /communities/{id}/members:
    get:
      operationId: listMembers
      summary: A community's members, by name
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/graph"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/AsOf"
                  - $ref: "#/components/schemas/Size"
                  - type: object
                    required: [members]
                    properties:
                      members: {type: array, items: {$ref: "#/components/schemas/Node"}}
                      next: {$ref: "#/components/schemas/Next"}
        default: {$ref: "#/components/responses/Problem"}
  /communities/{id}/graph:
    get:
      operationId: drawCommunity
      summary: A community's best-connected members, and the heaviest edges among them
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/graph"
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 300}, description: Nodes; up to 20 times as many edges}
      responses:
        "200":
          description: The graph
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/AsOf"
                  - $ref: "#/components/schemas/Size"
                  - type: object
                    required: [nodes, edges]
                    properties:
                      nodes:
                        type: array
                        items:
                          allOf:
                            - $ref: "#/components/schemas/Node"
                            - type: object
                              required: [outside]
                              properties:
                                outside: {type: number, description: Its weight to nodes of no or another community}
                      edges: {type: array, description: Their ends are indexes into `nodes`, items: {$ref: "#/components/schemas/Link"}}
        default: {$ref: "#/components/responses/Problem"}
  /map:
    get:
      operationId: drawMap
      summary: The largest communities, and the heaviest links among them
      parameters:
        - $ref: "#/components/parameters/graph"
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 150}, description: Communities; up to 10 times as many links}
      responses:
        "200":
          description: The map
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/AsOf"
                  - type: object
                    required: [total, communities, links]
                    properties:
                      total: {type: integer}
                      communities: {type: array, items: {$ref: "#/components/schemas/Community"}}
                      links: {type: array, description: Their ends are ids of communities, items: {$ref: "#/components/schemas/Link"}}
                      estimated: {$ref: "#/components/schemas/Estimated"}
        default: {$ref: "#/components/responses/Problem"}
  /events:
    get:
      operationId: listEvents
      summary: Life-cycle events from the history, or live
      description: >-
        With `Accept: text/event-stream` the answer is server-sent events, each with the record as its data and `seq` as its id.
        They begin after `Last-Event-ID`, else after `after`, else now; `limit` and `order` are not taken.
        An event named `gap` says that those between its `after` and `before` are no longer in the history.
      parameters:
        - $ref: "#/components/parameters/graph"
        - $ref: "#/components/parameters/limit"
        - {name: after, in: query, schema: {type: integer, format: int64, minimum: 0}, description: Go on after this seq in the given order}
        - {name: order, in: query, schema: {type: string, enum: [newest, oldest], default: newest}}
        - {name: community, in: query, schema: {type: integer, format: int64, minimum: 1}, description: Is in `from` or `into`}
        - {name: type, in: query, explode: false, schema: {type: array, items: {$ref: "#/components/schemas/EventType"}}}
        - {name: since, in: query, schema: {type: string}, description: From this event time on; RFC 3339 or a date in UTC}
        - {name: until, in: query, schema: {type: string}, description: Before this event time}
      responses:
        "200":
          description: A page, or a stream
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/AsOf"
                  - type: object
                    required: [first, events]
                    properties:
                      first: {type: integer, format: int64, description: The oldest seq that the history has}
                      events: {type: array, items: {$ref: "#/components/schemas/Event"}}
                      next: {$ref: "#/components/schemas/Next"}
            text/event-stream:
              schema: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /timeline:
    get:
      operationId: drawTimeline
      summary: Communities' sizes through the history
      description: A size is that of the community's last life-cycle event, and exact at the present step.
      parameters:
        - $ref: "#/components/parameters/graph"
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 200, default: 24}, description: Bands}
        - {name: columns, in: query, schema: {type: integer, minimum: 2, maximum: 1000, default: 200}}
        - {name: from, in: query, schema: {type: integer, format: int64, minimum: 0}, description: The first step}
        - {name: to, in: query, schema: {type: integer, format: int64, minimum: 0}, description: The last step}
        - {name: community, in: query, schema: {type: integer, format: int64, minimum: 1}, description: Put this one and its kin first}
      responses:
        "200":
          description: The timeline
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/AsOf"
                  - type: object
                    required: [total, columns, bands, others, events]
                    properties:
                      total: {type: integer, description: Communities that are alive in some column}
                      columns:
                        type: array
                        items:
                          type: object
                          required: [step]
                          properties:
                            step: {type: integer, format: int64}
                            time: {type: string, format: date-time, description: Of the last life-cycle event up to the step}
                      bands:
                        type: array
                        description: Those with the most members over all columns, of which the last counts as half of them more
                        items:
                          type: object
                          required: [community, hubs, sizes]
                          properties:
                            community: {type: integer, format: int64}
                            hubs: {type: array, items: {type: string}}
                            sizes: {type: array, description: One for each column, items: {type: integer}}
                            parent: {type: integer, format: int64, description: It split from this one}
                            heir: {type: integer, format: int64, description: It merged into this one}
                            born: {type: integer, format: int64, description: A step}
                            ended: {type: integer, format: int64, description: A step}
                      others: {type: array, description: Members of all other communities in each column, items: {type: integer}}
                      events: {type: array, description: Those that begin or end a band, items: {$ref: "#/components/schemas/Event"}}
        default: {$ref: "#/components/responses/Problem"}
components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    basic: {type: http, scheme: basic, description: Any user name with the token as password}
  parameters:
    graph: {name: graph, in: query, schema: {type: string}, description: The default graph if left out}
    id: {name: id, in: path, required: true, schema: {type: integer, format: int64, minimum: 1}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10000, default: 100}, description: The most entries in a list}
    after: {name: after, in: query, allowEmptyValue: true, schema: {type: string}, description: The `next` of the page before}
  responses:
    Problem:
      description: 400 for a wrong parameter, 401 without the token, 403 for a foreign host name, 404 for what is not there, 503 for now
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error: {type: string, description: The cause and the remedy}
              lineage: {$ref: "#/components/schemas/Lineage"}
    Node:
      description: The node. Each list has up to `limit` entries, heaviest first.
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/AsOf"
              - $ref: "#/components/schemas/Node"
              - type: object
                required: [since, ties, neighbors]
                properties:
                  since: {type: integer, format: int64, description: The step of its last membership}
                  ties:
                    type: array
                    description: Its edges by the community that they lead to, its own included
                    items:
                      type: object
                      required: [community, weight, edges, share]
                      properties:
                        community: {$ref: "#/components/schemas/CommunityOrNone"}
                        weight: {type: number}
                        edges: {type: integer}
                        share: {type: number, description: Of the node's weight}
                  neighbors:
                    type: array
                    items:
                      type: object
                      required: [node, community, weight]
                      properties:
                        node: {type: string}
                        community: {$ref: "#/components/schemas/CommunityOrNone"}
                        weight: {type: number, description: Between the two}
  schemas:
    AsOf:
      type: object
      required: [step, seq]
      properties:
        graph: {type: string, description: Left out for the default graph}
        step: {type: integer, format: int64, description: The last that has ended}
        seq: {type: integer, format: int64, description: Of the last life-cycle event}
        time: {type: string, format: date-time, description: The latest event time}
        open: {type: boolean, description: A step has begun since. Edges include it and memberships do not}
    Next: {type: string, description: Pass it as `after`. The last page has none}
    Estimated: {type: boolean, description: Edges and weights come from a sample of 500000 edge ends}
    CommunityOrNone: {type: integer, format: int64, nullable: true}
    Node:
      type: object
      required: [node, community, degree, weight]
      properties:
        node: {type: string}
        community: {$ref: "#/components/schemas/CommunityOrNone"}
        degree: {type: integer, description: Its neighbours}
        weight: {type: number, description: Of all its edges}
    Size:
      type: object
      required: [community, size]
      properties:
        community: {type: integer, format: int64}
        size: {type: integer}
    Community:
      allOf:
        - $ref: "#/components/schemas/Size"
        - type: object
          required: [conductance, hubs]
          properties:
            conductance: {type: number, description: "The weight that leaves it, over that of its members or of all other nodes, whichever is less"}
            hubs: {type: array, description: Up to five members by weight, items: {type: string}}
    Link:
      type: object
      required: [source, target, weight]
      properties:
        source: {type: integer, format: int64}
        target: {type: integer, format: int64}
        weight: {type: number}
    EventType: {type: string, enum: [birth, death, split, merge, grow, shrink]}
    Event:
      type: object
      description: A record of the communities topic
      required: [type, community, from, into, hubs, seq, step]
      properties:
        type: {$ref: "#/components/schemas/EventType"}
        community: {type: integer, format: int64}
        from: {type: array, items: {$ref: "#/components/schemas/Size"}}
        into: {type: array, items: {$ref: "#/components/schemas/Size"}}
        hubs: {type: array, items: {type: string}}
        seq: {type: integer, format: int64}
        step: {type: integer, format: int64}
        time: {type: string, format: date-time}
        graph: {type: string}
    Lineage:
      type: array
      description: The births, splits and merges that led to a community, newest first, as far as the history goes
      items: {$ref: "#/components/schemas/Event"}
