package dev.horde.simulation.codegen;

/**
 * A vector or a mask as an object, which is how code that calls the {@link VectorIntrinsics} holds it until that code is
 * optimised. {@link IntrinsicClassWriter} generates the implementations.
 */
interface VectorBox {
    /** The array with an element for each lane: doubles, longs or booleans. */
    Object lanes();

    /** Returns a box of the same class around another array. */
    VectorBox with(Object lanes);
}
