package dev.horde.output;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Shows that the other tests of this module run without Kafka, Flink and Avro. */
class ClassPathTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "org.apache.kafka.common.KafkaException",
                "org.apache.flink.util.FlinkException",
                "org.apache.avro.Schema"
            })
    void kafkaAndFlinkAreNotOnTheClassPath(String name) {
        assertThatThrownBy(() -> Class.forName(name)).isInstanceOf(ClassNotFoundException.class);
    }
}
