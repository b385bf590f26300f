using System.Collections;
using System.Management.Automation;
using EllipseFit.Imaging.Text;

namespace EllipseFit.PowerShell.Binding;

/// <summary>Takes values out of PowerShell's wrappers.</summary>
internal static class Values
{
    /// <summary>The .NET object inside a PSObject. A custom or deserialised object has none, and stays as it is.</summary>
    public static object? Unwrap(object? value) => value is PSObject { BaseObject: not PSCustomObject } wrapper ? wrapper.BaseObject : value;

    /// <summary>The elements of a list, or null for anything else, text and hashtables included.</summary>
    public static IEnumerable<object?>? AsList(object? value) =>
        Unwrap(value) is IEnumerable list and not (string or IDictionary) ? list.Cast<object?>() : null;

    /// <summary>The value itself, or what its lists hold at any depth, without nulls.</summary>
    public static IEnumerable<object> Flatten(object? value) => AsList(value)?.SelectMany(Flatten) ?? (value is null ? [] : [value]);

    /// <summary>The one item of a list, not counting a spreadsheet's blank rows, or null if it has none. Anything else stays as it is.</summary>
    public static object? OnlyRow(object value) => AsList(value)?.Where(item => !IsBlankRow(item)).Take(2).ToArray() switch
    {
        null => value,
        [] => null,
        [var only] => only,
        _ => throw new FormatException("Expected one object or row with named values, not a list of several. A CSV needs one line of names and one of values."),
    };

    /// <summary>The cells of a hashtable, a CSV row or any object with properties. Throws a <see cref="FormatException"/> for anything else.</summary>
    public static Row ToRow(object? value) => Unwrap(value) switch
    {
        IDictionary table => new Row(table.Keys.Cast<object>().Select(key => (key.ToString() ?? "", Unwrap(table[key])))),
        null or IEnumerable or IConvertible => throw new FormatException($"Expected an object or a hashtable with named values, not {Describe(value)}."),
        _ => new Row(PSObject.AsPSObject(value).Properties.Where(property => property.IsGettable).Select(property => (property.Name, Unwrap(property.Value)))),
    };

    /// <summary>Whether an object is the copy of a T that a job, remoting or Export-Clixml makes: properties, and no methods.</summary>
    public static bool IsDeserialized<T>(object? value) => value is PSObject wrapper && wrapper.TypeNames.Contains("Deserialized." + typeof(T).FullName);

    /// <summary>What a value is, for a message.</summary>
    public static string Describe(object? value) => Unwrap(value) switch
    {
        null => "$null",
        string text => $"the text '{text}'",
        IDictionary => "a hashtable",
        IEnumerable => "a list",
        object other => $"an object of type {PSObject.AsPSObject(other).TypeNames.FirstOrDefault()}",
    };

    private static bool IsBlankRow(object? item) => item is PSObject { BaseObject: PSCustomObject } && ToRow(item).IsBlank;
}
