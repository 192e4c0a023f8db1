import dev.horde.client.HordeClient;
import dev.horde.schemas.avro.Block;
import dev.horde.schemas.avro.BlockKind;
import java.nio.file.Path;

/**
 * Submits a sweep and prints its metrics as they come.
 *
 * <pre>java -cp '.build/current/lib/*' examples/clients/Submit.java HOST:PORT examples/boarding-school.yaml</pre>
 */
public class Submit {
    public static void main(String[] args) {
        HordeClient horde = new HordeClient(args[0]);
        String id = horde.submit(Path.of(args[1]));
        horde.results(id, result -> {
            for (Block block : result.getBlocks()) {
                if (block.getKind() == BlockKind.METRIC) {
                    System.out.println(result.getScenario() + "\t" + block.getName() + "\t" + block.getMean().get(0));
                }
            }
        });
    }
}
