# Flink with the Horde job in it. From the project's root: docker build -f deploy/Dockerfile -t horde:0.2.0 .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /horde
COPY . .
RUN HORDE_QUICK_BUILD=1 ./horde --version \
    && cp -r .build/current/lib /commands \
    && mvn -B -q -pl jobs -am package -Dmaven.test.skip=true -Dspotless.check.skip=true

FROM flink:2.2.1-java17
COPY --from=build /horde/jobs/target/horde-job.jar /opt/flink/usrlib/horde-job.jar
COPY --from=build /commands /opt/horde/lib
COPY deploy/start-job /opt/horde/start-job
# A named volume takes its owner from the folder that it is mounted on.
RUN mkdir -p /flink-state && chown flink:flink /flink-state
