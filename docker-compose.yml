# Kafka, Flink and the Horde job on one machine.
#   docker compose up --build -d --scale taskmanager=4
#   ./horde submit examples/boarding-school.yaml --bootstrap-server 127.0.0.1:9092
# The dashboard is at http://127.0.0.1:8081.

x-horde: &horde
  image: horde:0.2.0
  build: {context: ., dockerfile: deploy/Dockerfile}

x-flink: &flink
  <<: *horde
  restart: unless-stopped
  volumes: ["flink-state:/flink-state"]
  environment:
    # The adaptive scheduler spreads the job over the TaskManagers that there are, up to parallelism.default.
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      jobmanager.scheduler: adaptive
      parallelism.default: ${HORDE_WORKERS:-16}
      taskmanager.numberOfTaskSlots: 1
      taskmanager.memory.managed.size: 0m
      execution.checkpointing.interval: 1s
      execution.checkpointing.dir: file:///flink-state/checkpoints
      execution.checkpointing.savepoint-dir: file:///flink-state/savepoints
      execution.checkpointing.externalized-checkpoint-retention: RETAIN_ON_CANCELLATION
      web.submit.enable: false
    JDK_JAVA_OPTIONS: --add-modules=jdk.incubator.vector --add-exports=java.base/jdk.internal.vm.vector=ALL-UNNAMED -Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0 -XX:ObjectAlignmentInBytes=64

services:
  kafka:
    image: apache/kafka:4.2.0
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka-data:/var/lib/kafka/data"]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_LISTENERS: HOST://:9092,INSIDE://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INSIDE://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_TRANSACTIONAL_ID_EXPIRATION_MS: "2147483647"
    healthcheck:
      test: ["CMD", "/opt/kafka/bin/kafka-broker-api-versions.sh", "--bootstrap-server", "kafka:19092"]
      interval: 10s
      timeout: 20s
      retries: 12

  topics:
    <<: *horde
    depends_on:
      kafka: {condition: service_healthy}
    entrypoint: ["java", "-cp", "/opt/horde/lib/*", "dev.horde.cli.Main"]
    command: ["topics", "--bootstrap-server", "kafka:19092"]

  jobmanager:
    <<: *flink
    depends_on:
      topics: {condition: service_completed_successfully}
    ports: ["127.0.0.1:8081:8081"]
    entrypoint: ["/opt/horde/start-job"]
    command: ["--bootstrap-server", "kafka:19092"]

  taskmanager:
    <<: *flink
    depends_on: [jobmanager]
    command: ["taskmanager"]

volumes:
  kafka-data:
  flink-state:
