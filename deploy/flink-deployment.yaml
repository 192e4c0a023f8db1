# Horde under the Flink Kubernetes Operator. It expects:
#   - the image of deploy/Dockerfile, pushed where the cluster can pull it;
#   - the topics, made with 'horde topics';
#   - a secret with the Kafka client properties, bootstrap.servers among them:
#       kubectl create secret generic horde-kafka --from-file=client.properties
#   - a ReadWriteMany volume claim named horde-state.
apiVersion: flink.apache.org/v1beta1
kind: FlinkDeployment
metadata:
  name: horde
spec:
  image: horde:0.2.0
  flinkVersion: v2_2
  serviceAccount: flink
  flinkConfiguration:
    taskmanager.numberOfTaskSlots: "4"
    taskmanager.memory.managed.size: 0m
    env.java.opts.taskmanager: --add-modules=jdk.incubator.vector --add-exports=java.base/jdk.internal.vm.vector=ALL-UNNAMED -Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0 -XX:ObjectAlignmentInBytes=64
    execution.checkpointing.interval: 1s
    execution.checkpointing.dir: file:///flink-state/checkpoints
    execution.checkpointing.savepoint-dir: file:///flink-state/savepoints
    high-availability.type: kubernetes
    high-availability.storageDir: file:///flink-state/ha
  jobManager:
    resource: {cpu: 1, memory: 2048m}
  taskManager:
    resource: {cpu: 4, memory: 8192m}
  podTemplate:
    spec:
      securityContext: {fsGroup: 9999}
      containers:
        - name: flink-main-container
          volumeMounts:
            - {name: state, mountPath: /flink-state}
            - {name: kafka, mountPath: /etc/horde, readOnly: true}
      volumes:
        - name: state
          persistentVolumeClaim: {claimName: horde-state}
        - name: kafka
          secret: {secretName: horde-kafka}
  job:
    jarURI: local:///opt/flink/usrlib/horde-job.jar
    args: ["--kafka-config", "/etc/horde/client.properties"]
    parallelism: 16
    upgradeMode: savepoint
