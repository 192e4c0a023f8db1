package dev.horde.schemas;

import static java.util.Objects.requireNonNull;

import dev.horde.schemas.avro.Acknowledgement;
import dev.horde.schemas.avro.Cancellation;
import dev.horde.schemas.avro.DefinitionPart;
import dev.horde.schemas.avro.Receipt;
import dev.horde.schemas.avro.Rejection;
import dev.horde.schemas.avro.ResultRecord;
import dev.horde.schemas.avro.ScenarioRecord;
import dev.horde.schemas.avro.SweepManifest;
import dev.horde.schemas.avro.SweepStatus;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.avro.util.ClassSecurityValidator;
import org.jspecify.annotations.Nullable;

/** Horde's records in Avro's single-object encoding: two marker bytes, the schema's fingerprint, then the data. */
public final class Records {
    private static final int HEADER = 10;

    private record Codec(
            BinaryMessageEncoder<SpecificRecordBase> encoder, BinaryMessageDecoder<SpecificRecordBase> decoder) {}

    private static final Map<Class<?>, Codec> BY_CLASS = new HashMap<>();
    private static final Map<Long, Codec> BY_FINGERPRINT = new HashMap<>();

    static {
        // Avro instantiates only classes that it is told to trust. Saying so here spares each JVM a system property.
        String own = ResultRecord.class.getPackageName();
        ClassSecurityValidator.setGlobal(ClassSecurityValidator.composite(
                ClassSecurityValidator.getGlobal(),
                type -> type.getPackageName().equals(own)));
        for (SpecificRecordBase sample : List.of(
                new ScenarioRecord(),
                new DefinitionPart(),
                new Cancellation(),
                new ResultRecord(),
                new SweepManifest(),
                new SweepStatus(),
                new Rejection(),
                new Acknowledgement(),
                new Receipt())) {
            Schema schema = sample.getSchema();
            SpecificData model = sample.getSpecificData();
            Codec codec =
                    new Codec(new BinaryMessageEncoder<>(model, schema), new BinaryMessageDecoder<>(model, schema));
            BY_CLASS.put(sample.getClass(), codec);
            BY_FINGERPRINT.put(SchemaNormalization.parsingFingerprint64(schema), codec);
        }
    }

    private Records() {}

    public static byte[] encode(SpecificRecordBase record) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
        try {
            requireNonNull(BY_CLASS.get(record.getClass())).encoder.encode(record, bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** Throws an {@link IllegalArgumentException} that says what is wrong with bytes that are no record of Horde's. */
    public static SpecificRecordBase decode(byte @Nullable [] bytes) {
        if (bytes == null) {
            throw new IllegalArgumentException("the record has no value");
        }
        if (bytes.length < HEADER || bytes[0] != (byte) 0xc3 || bytes[1] != 1) {
            throw new IllegalArgumentException("the value is not in Avro's single-object encoding");
        }
        long fingerprint = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getLong(2);
        Codec codec = BY_FINGERPRINT.get(fingerprint);
        if (codec == null) {
            throw new IllegalArgumentException("the schema with fingerprint " + Long.toHexString(fingerprint)
                    + " is unknown to this version of Horde");
        }
        try {
            return codec.decoder.decode(bytes);
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            // A damaged length can ask for any amount of memory.
            throw new IllegalArgumentException("the value is damaged: " + e, e);
        }
    }

    public static <T extends SpecificRecordBase> T decode(byte @Nullable [] bytes, Class<T> type) {
        SpecificRecordBase record = decode(bytes);
        if (!type.isInstance(record)) {
            throw new IllegalArgumentException("expected a " + type.getSimpleName() + ", but found a "
                    + record.getSchema().getName());
        }
        return type.cast(record);
    }
}
