KAFKA_VERSION ?= 4.4.0
DEBEZIUM_VERSION ?= 3.7.1.Final
LINT_VERSION := v2.12.2
TYPESCRIPT_VERSION := 5.9
HELM_VERSION := v4.3.2
COMPOSE_GO_VERSION := v2.16.2
DATA ?= ../shared/data
FAULTS ?= 200
SEED ?= 1
SOAK ?= 30m
DEPLOYED ?= .

VENV := .cache/figures-venv
SUBSCRIBER_VENV := $(CURDIR)/.cache/subscriber-venv
KAFKA_LIBS := $(CURDIR)/.cache/kafka-$(KAFKA_VERSION)
DEBEZIUM_LIBS := $(CURDIR)/.cache/debezium-$(DEBEZIUM_VERSION)-$(KAFKA_VERSION)
LINT := $(CURDIR)/.cache/golangci-lint-$(LINT_VERSION)/golangci-lint
DEPLOY_TOOLS := $(CURDIR)/.cache/deploy-$(HELM_VERSION)-$(COMPOSE_GO_VERSION)

.PHONY: build dist test test-deployments test-kafka test-faults test-mutants soak bench quality figures lint

build:
	CGO_ENABLED=0 go build -o bin/alpa ./cmd/alpa

# Archives for six platforms and Debian packages, in dist/. Takes VERSION, PLATFORMS and MAINTAINER.
dist:
	deployments/dist.sh

# Needs only Go. The integration suite runs on the embedded broker.
test:
	go test -timeout 20m ./...

# The same integration suite on Apache Kafka. Needs Java 17, Maven and Python 3.11.
test-kafka: $(KAFKA_LIBS) $(SUBSCRIBER_VENV)/installed
	KAFKA_LIBS=$(KAFKA_LIBS) SUBSCRIBER_PYTHON=$(SUBSCRIBER_VENV)/bin/python go test -count=1 -timeout 20m ./integration

# The chart, the image's files, Compose and the packages, without a container engine. Needs Debian, root, Python, Java 17 and Maven.
test-deployments: $(DEPLOY_TOOLS)/installed $(KAFKA_LIBS)
	DEPLOY_TOOLS=$(DEPLOY_TOOLS)/bin COMPOSE_KAFKA_LIBS=$(KAFKA_LIBS) go test -count=1 -v -timeout 20m -run 'TestDeployed($(DEPLOYED))' ./integration

# A table of PostgreSQL through Debezium, Kafka Connect and Apache Kafka. Needs Java 17, Maven and PostgreSQL's server.
.PHONY: test-debezium
test-debezium: $(KAFKA_LIBS) $(DEBEZIUM_LIBS)
	KAFKA_LIBS=$(KAFKA_LIBS) DEBEZIUM_LIBS=$(DEBEZIUM_LIBS) go test -count=1 -v -run TestDebezium ./integration

# Faults of every kind on three brokers while input flows. About 4 s each.
test-faults: $(KAFKA_LIBS)
	FAULTS=$(FAULTS) SEED=$(SEED) REPLICA_LIBS=$(KAFKA_LIBS) go test -count=1 -v -timeout 0 -run FaultsOnThreeBrokers ./integration

# Plants bugs, and sees the tests catch each. Needs only Go.
test-mutants:
	MUTANTS=1 go test -count=1 -v -timeout 30m -run PlantedBugs ./integration

# Sees that memory, goroutines, disk and the state topic level off.
soak: $(KAFKA_LIBS)
	SOAK=$(SOAK) KAFKA_LIBS=$(KAFKA_LIBS) go test -count=1 -v -timeout 0 -run Soak ./integration

# Prints the figures of docs/performance.md. Needs Linux, Java 17, Maven and Python 3.11.
# BENCH picks benchmarks, and BENCH_SCALE=0.01 shrinks the generated streams. These run only if BENCH spells them out:
# Engine/LFR-10M, Engine//modularity, WholeGraph//modularity, Snapshots/MathOverflow, Backlog/untuned, Failover, Polling,
# and LFR-100M after Engine/, Growth/ or Worker/.
BENCH ?= .
ROUNDS ?= 3
PEERS_VENV := $(CURDIR)/.cache/peers-venv
STREAMS_LIBS := $(CURDIR)/.cache/streams-$(KAFKA_VERSION)

bench: $(KAFKA_LIBS) $(STREAMS_LIBS) $(PEERS_VENV)/installed
	KAFKA_LIBS=$(KAFKA_LIBS) STREAMS_LIBS=$(STREAMS_LIBS) PEERS_PYTHON=$(PEERS_VENV)/bin/python \
		go test -run '^$$' -bench '$(BENCH)' -benchtime $(ROUNDS)x -timeout 0 ./integration

$(STREAMS_LIBS):
	rm -rf $@.part
	mvn --batch-mode --quiet --file integration/peers/pom.xml dependency:copy-dependencies \
		-Dkafka.version=$(KAFKA_VERSION) -DoutputDirectory=$@.part -DmarkersDirectory=$@.part/markers
	mv $@.part $@

$(PEERS_VENV)/installed:
	python3 -m venv $(PEERS_VENV)
	$(PEERS_VENV)/bin/pip install --quiet --disable-pip-version-check networkit igraph
	touch $@

# Prints the tables of docs/quality.md. Needs Python 3.11, and the public graphs in DATA.
quality: $(VENV)/installed
	OMP_NUM_THREADS=1 go run ./integration/quality -data "$(DATA)" -python $(VENV)/bin/python

# Redraws docs/figures and the tables of docs/paper.md. Needs Python 3.11, and SNAP's graphs in DATA.
figures: $(VENV)/installed
	OMP_NUM_THREADS=1 $(VENV)/bin/python integration/figures "$(DATA)"

# Needs Node.js for the page's types.
lint: $(LINT)
	go vet ./...
	npx --yes --package typescript@$(TYPESCRIPT_VERSION) tsc --checkJs --project processor/internal/page/web
	go mod tidy -diff
	$(LINT) run

$(KAFKA_LIBS):
	@command -v mvn >/dev/null || { echo "Apache Kafka's jars are fetched with Maven: install Java 17 and Maven" >&2; exit 1; }
	rm -rf $@.part
	mvn --batch-mode --quiet --file integration/kafka/pom.xml dependency:copy-dependencies \
		-Dkafka.version=$(KAFKA_VERSION) -DoutputDirectory=$@.part -DmarkersDirectory=$@.part/markers
	mv $@.part $@

$(SUBSCRIBER_VENV)/installed: docs/subscribers/python/requirements.txt integration/cloudevents/requirements.txt
	python3 -m venv $(SUBSCRIBER_VENV)
	$(SUBSCRIBER_VENV)/bin/python -m pip install --quiet --disable-pip-version-check $(addprefix --requirement ,$^)
	touch $@

$(DEBEZIUM_LIBS):
	rm -rf $@.part
	mvn --batch-mode --quiet --file integration/debezium/pom.xml dependency:copy-dependencies -Dkafka.version=$(KAFKA_VERSION) \
		-Ddebezium.version=$(DEBEZIUM_VERSION) -DoutputDirectory=$@.part -DmarkersDirectory=$@.part/markers
	mv $@.part $@

# Building the linter or Helm takes minutes, so conda-forge's is used where it can be had.
$(LINT):
	if command -v micromamba >/dev/null && micromamba create --quiet --yes --prefix $(dir $@)conda --channel conda-forge golangci-lint=$(LINT_VERSION:v%=%); \
	then ln -sf conda/bin/golangci-lint $@; \
	else GOBIN=$(dir $@) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION); fi

$(DEPLOY_TOOLS)/installed:
	python3 -m venv $(DEPLOY_TOOLS)
	$(DEPLOY_TOOLS)/bin/pip install --quiet --disable-pip-version-check kubernetes-validate==1.37.0
	if command -v micromamba >/dev/null && micromamba create --quiet --yes --prefix $(DEPLOY_TOOLS)/helm --channel conda-forge kubernetes-helm=4; \
	then ln -sf ../helm/bin/helm $(DEPLOY_TOOLS)/bin/helm; \
	else GOBIN=$(DEPLOY_TOOLS)/bin go install helm.sh/helm/v4/cmd/helm@$(HELM_VERSION); fi
	GOBIN=$(DEPLOY_TOOLS)/bin go install github.com/compose-spec/compose-go/v2/cmd@$(COMPOSE_GO_VERSION)
	mv $(DEPLOY_TOOLS)/bin/cmd $(DEPLOY_TOOLS)/bin/compose-spec
	touch $@

$(VENV)/installed:
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check igraph matplotlib scipy
	touch $@
