using System.Globalization;

namespace Exchange.Rules;

/// <summary>A period of delivery, numbered from zero at the market's origin.</summary>
public readonly record struct Slot(int Number) : IComparable<Slot>
{
    public static Slot operator +(Slot slot, int count) => new(slot.Number + count);

    public static Slot operator -(Slot slot, int count) => new(slot.Number - count);

    public static int operator -(Slot a, Slot b) => a.Number - b.Number;

    public static Slot operator ++(Slot slot) => slot + 1;

    public static bool operator <(Slot a, Slot b) => a.Number < b.Number;

    public static bool operator >(Slot a, Slot b) => a.Number > b.Number;

    public static bool operator <=(Slot a, Slot b) => a.Number <= b.Number;

    public static bool operator >=(Slot a, Slot b) => a.Number >= b.Number;

    public int CompareTo(Slot other) => Number.CompareTo(other.Number);

    public override string ToString() => Number.ToString(CultureInfo.InvariantCulture);
}
