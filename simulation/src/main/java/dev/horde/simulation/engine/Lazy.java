package dev.horde.simulation.engine;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A lazily initialised value, which is computed once, on first use. Thread-safe. */
public final class Lazy<T> {
    private final Supplier<T> supplier;
    private volatile @Nullable T value;

    public Lazy(Supplier<T> supplier) {
        this.supplier = supplier;
    }

    public T get() {
        T current = value;
        return current != null ? current : computeOnce();
    }

    private synchronized T computeOnce() {
        T current = value;
        if (current == null) {
            current = supplier.get();
            value = current;
        }
        return current;
    }
}
