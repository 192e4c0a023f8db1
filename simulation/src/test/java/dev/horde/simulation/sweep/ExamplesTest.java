package dev.horde.simulation.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.InputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.horde.simulation.experiment.SweepKey;
import dev.horde.simulation.model.reader.ModelReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ExamplesTest {
    private static Schema schema() throws IOException {
        return SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
                .getSchema(Files.readString(Path.of("../schemas/sweep.schema.json")));
    }

    static List<?> schemaErrors(String sweep) throws IOException {
        return schema().validate(sweep, InputFormat.YAML);
    }

    static List<Path> sweeps() throws IOException {
        try (Stream<Path> examples = Files.walk(Path.of("../examples"));
                Stream<Path> benchmarks = Files.walk(Path.of("../benchmarks/sweeps"))) {
            return Stream.concat(examples, benchmarks)
                    .filter(file -> file.toString().endsWith(".yaml")
                            && !file.getParent().endsWith("models")
                            && !file.getParent().endsWith("sbml"))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("sweeps")
    void eachExampleMatchesTheSchemaAndRoundTrips(Path file) throws IOException {
        Sweep sweep = SweepReader.read(file, Overrides.NONE);
        assertThat(SweepReader.parse("again", sweep.text()).text()).isEqualTo(sweep.text());
        assertThat(schemaErrors(Files.readString(file))).isEmpty();
        assertThat(schemaErrors(sweep.text())).isEmpty();
    }

    @Test
    void theSchemaHasTheReadersKeysAndNoOthers() throws IOException {
        Schema schema = schema();
        assertThat(schema.getSchemaNode().get("properties").fieldNames())
                .toIterable()
                .containsExactlyInAnyOrderElementsOf(
                        SweepKeys.all().stream().map(SweepKey::name).toList());
        assertThat(schema.getSchemaNode().at("/$defs/model/properties").fieldNames())
                .toIterable()
                .containsExactlyInAnyOrderElementsOf(ModelReader.KEYS);
        assertThat(schema.validate("{\"model\": \"m.yaml\", \"time\": {\"end\": 1}, \"membres\": 3}", InputFormat.JSON))
                .isNotEmpty();
    }
}
