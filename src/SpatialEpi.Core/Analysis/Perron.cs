using MathNet.Numerics.LinearAlgebra;
using SpatialEpi.Solvers;

namespace SpatialEpi.Analysis;

/// <summary>
/// The rightmost eigenvalue of a matrix that has no negative entry off its diagonal, and is known only by its products.
/// That eigenvalue is real (Perron and Frobenius). Found by Arnoldi's method, restarted from the best vector (Saad, 1980).
/// </summary>
internal static class Perron
{
    private const int Depth = 40;
    private const int MaxRestarts = 300;
    private const double Tolerance = 1e-11;

    /// <param name="start">Positive wherever the eigenvector may be.</param>
    /// <returns>The vector has length 1. The value is infinite when the matrix is.</returns>
    public static (double Value, double[] Vector) Root(Func<double[], double[]> multiply, double[] start, CancellationToken cancel = default)
    {
        var (vector, last) = (start, double.NaN);
        for (var restart = 0; ; restart++)
        {
            cancel.ThrowIfCancellationRequested();
            var (basis, projected) = Arnoldi(multiply, vector);
            var (size, scale) = (basis.Count, projected.FrobeniusNorm());
            if (scale == 0 || !double.IsFinite(scale))
            {
                return (scale == 0 ? 0 : double.PositiveInfinity, basis[0]);
            }

            var eigen = projected.SubMatrix(0, size, 0, size).Evd(Symmetricity.Asymmetric);
            var best = Enumerable.Range(0, size).MaxBy(i => eigen.EigenValues[i].Real);
            var (value, weights) = (eigen.EigenValues[best].Real, eigen.EigenVectors.Column(best).Normalize(2));
            vector = new double[start.Length];
            for (var i = 0; i < size; i++)
            {
                AddScaled(vector, weights[i], basis[i]);
            }

            // In a tight cluster of eigenvalues the value settles long before the vector does.
            var residual = Math.Abs(projected[size, size - 1] * weights[size - 1]);
            if (residual <= Tolerance * scale || Math.Abs(value - last) <= 1e-3 * Tolerance * scale || restart == MaxRestarts)
            {
                return (value, Scaled(vector, Vectors.Sum(vector) < 0 ? -1 : 1));
            }

            last = value;
        }
    }

    private static (List<double[]> Basis, Matrix<double> Projected) Arnoldi(Func<double[], double[]> multiply, double[] start)
    {
        List<double[]> basis = [Scaled(start, 1 / Length(start))];
        var projected = Matrix<double>.Build.Dense(Depth + 1, Depth);
        for (var column = 0; ; column++)
        {
            var next = multiply(basis[column]);
            var before = Length(next);

            // Twice over, because one pass leaves rounding errors along the basis.
            for (var step = 0; step < 2 * basis.Count; step++)
            {
                var row = step % basis.Count;
                var overlap = Vectors.Dot(basis[row], next);
                projected[row, column] += overlap;
                AddScaled(next, -overlap, basis[row]);
            }

            var rest = projected[column + 1, column] = Length(next);
            if (!(rest > 0.1 * Tolerance * before) || basis.Count == Math.Min(Depth, start.Length))
            {
                return (basis, projected);
            }

            basis.Add(Scaled(next, 1 / rest));
        }
    }

    private static double Length(double[] vector) => Math.Sqrt(Vectors.Dot(vector, vector));

    private static double[] Scaled(double[] vector, double factor) => Array.ConvertAll(vector, value => value * factor);

    private static void AddScaled(double[] sum, double factor, double[] vector)
    {
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] += factor * vector[i];
        }
    }
}
