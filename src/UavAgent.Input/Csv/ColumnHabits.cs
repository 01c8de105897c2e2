namespace UavAgent.Input;

/// <summary>What the unambiguous cells of a column show, and so how to read 1,250 or 01/02/2027 in the same column.</summary>
[Flags]
internal enum ColumnHabits
{
    None = 0,
    DecimalPoint = 1,
    DecimalComma = 2,
    DayFirst = 4,
    MonthFirst = 8,
}
