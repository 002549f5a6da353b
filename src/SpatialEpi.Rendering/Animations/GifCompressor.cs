using System.Numerics;
using System.Runtime.CompilerServices;

namespace SpatialEpi.Animations;

/// <summary>The variable-length LZW of GIF89a (its appendix F), for 8-bit pixels.</summary>
internal sealed class GifCompressor
{
    private const int Clear = 256;
    private const int End = 257;
    private const int MaxCodes = 4096;

    /// <summary>The code of each known string followed by each pixel, or 0.</summary>
    private readonly ushort[] longer = new ushort[MaxCodes * 256];

    /// <summary>The places in <see cref="longer"/> that are set, in the order of their codes.</summary>
    private readonly List<int> entries = [];
    private readonly List<byte> output = [];
    private int pending;
    private int pendingBits;

    private int LastCode => End + entries.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public byte[] Compress(ReadOnlySpan<byte> pixels)
    {
        output.Clear();
        (pending, pendingBits) = (0, 0);
        Write(Clear);
        int known = pixels[0];
        foreach (var pixel in pixels[1..])
        {
            var entry = (pixel * MaxCodes) + known;
            if (longer[entry] == 0)
            {
                WriteAndLearn(known, entry);
                known = pixel;
            }
            else
            {
                known = longer[entry];
            }
        }

        // The decoder counts an entry for the last code too, which may widen the end code.
        WriteAndLearn(known, entry: 0);
        Write(End);
        Forget();
        return pendingBits > 0 ? [.. output, (byte)pending] : [.. output];
    }

    private void WriteAndLearn(int code, int entry)
    {
        Write(code);
        if (LastCode == MaxCodes - 1)
        {
            Write(Clear);
            Forget();
            return;
        }

        entries.Add(entry);
        longer[entry] = (ushort)LastCode;
    }

    private void Forget()
    {
        entries.ForEach(entry => longer[entry] = 0);
        entries.Clear();
    }

    private void Write(int code)
    {
        pending |= code << pendingBits;
        for (pendingBits += BitOperations.Log2((uint)LastCode) + 1; pendingBits >= 8; pendingBits -= 8)
        {
            output.Add((byte)pending);
            pending >>= 8;
        }
    }
}
