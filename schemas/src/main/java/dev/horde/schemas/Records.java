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
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.avro.util.ClassSecurityValidator;
import org.jspecify.annotations.Nullable;

/**
 * Encodes and decodes Horde's records in Avro's single-object encoding: two marker bytes, the schema's fingerprint, and
 * then the data.
 */
public final class Records {
    private static final int HEADER_BYTES = 10;

    /**
     * Used instead of Avro's own message classes, which use streams one byte at a time and are several times slower.
     */
    private record Codec(
            byte[] header, DatumWriter<SpecificRecordBase> writer, DatumReader<SpecificRecordBase> reader) {}

    private static final Map<Class<?>, Codec> BY_CLASS = new HashMap<>();
    private static final Map<Long, Codec> BY_FINGERPRINT = new HashMap<>();

    static {
        // Avro instantiates only classes that it is told to trust. Doing that here means that no JVM needs a system
        // property for it.
        String schemaPackage = ResultRecord.class.getPackageName();
        ClassSecurityValidator.setGlobal(ClassSecurityValidator.composite(
                ClassSecurityValidator.getGlobal(),
                type -> type.getPackageName().equals(schemaPackage)));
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
            model.setCustomCoders(true);
            long fingerprint = SchemaNormalization.parsingFingerprint64(schema);
            Codec codec = new Codec(
                    ByteBuffer.allocate(HEADER_BYTES)
                            .order(ByteOrder.LITTLE_ENDIAN)
                            .put((byte) 0xc3)
                            .put((byte) 1)
                            .putLong(fingerprint)
                            .array(),
                    new SpecificDatumWriter<>(schema, model),
                    new SpecificDatumReader<>(schema, schema, model));
            BY_CLASS.put(sample.getClass(), codec);
            BY_FINGERPRINT.put(fingerprint, codec);
        }
    }

    private Records() {}

    public static byte[] encode(SpecificRecordBase record) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
        try {
            Codec codec = requireNonNull(BY_CLASS.get(record.getClass()));
            bytes.writeBytes(codec.header);
            BinaryEncoder encoder = EncoderFactory.get().binaryEncoder(bytes, null);
            codec.writer.write(record, encoder);
            encoder.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /**
     * Decodes a record of any of Horde's types. If the bytes are not such a record, it throws an
     * {@link IllegalArgumentException} that says what is wrong.
     */
    public static SpecificRecordBase decode(byte @Nullable [] bytes) {
        if (bytes == null) {
            throw new IllegalArgumentException("the record has no value");
        }
        if (bytes.length < HEADER_BYTES || bytes[0] != (byte) 0xc3 || bytes[1] != 1) {
            throw new IllegalArgumentException("the value is not in Avro's single-object encoding");
        }
        long fingerprint = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getLong(2);
        Codec codec = BY_FINGERPRINT.get(fingerprint);
        if (codec == null) {
            throw new IllegalArgumentException("the schema with fingerprint " + Long.toHexString(fingerprint)
                    + " is unknown to this version of Horde");
        }
        try {
            return codec.reader.read(
                    null, DecoderFactory.get().binaryDecoder(bytes, HEADER_BYTES, bytes.length - HEADER_BYTES, null));
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            // A corrupt length field can cause an allocation of any size.
            throw new IllegalArgumentException(
                    "the value is damaged: it is cut short, or does not follow its schema", e);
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
