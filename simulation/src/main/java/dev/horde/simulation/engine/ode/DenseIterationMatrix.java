package dev.horde.simulation.engine.ode;

/** An {@link IterationMatrix} for a small model, which is dense and is factored with pivoting. */
final class DenseIterationMatrix implements IterationMatrix {
    /** Above this many equations, a sparse matrix is used. */
    static final int MAX_STATES = 100;

    private final JacobianKernels.Workspace workspace;
    private final DenseLu lu;

    DenseIterationMatrix(JacobianKernels kernels) {
        workspace = kernels.new Workspace();
        lu = new DenseLu(kernels.size);
    }

    @Override
    public void loadConstants(double[] memberRegisters, int lane) {
        workspace.loadConstants(memberRegisters, lane);
    }

    @Override
    public void linearise(double t, double[] y, double[] byTime) {
        workspace.linearise(t, y, lu.matrix, byTime);
    }

    @Override
    public double quadraticForm(double[] x) {
        double sum = 0;
        for (int i = 0; i < x.length; i++) {
            for (int j = 0; j < x.length; j++) {
                sum -= x[i] * lu.matrix[i][j] * x[j];
            }
        }
        return sum;
    }

    @Override
    public void factor(double shift) {
        for (int i = 0; i < lu.matrix.length; i++) {
            lu.matrix[i][i] += shift;
        }
        lu.factor();
    }

    @Override
    public void solve(double[] x, double[] tolerances) {
        lu.solve(x);
    }

    @Override
    public double relativeCost() {
        return 0;
    }
}
