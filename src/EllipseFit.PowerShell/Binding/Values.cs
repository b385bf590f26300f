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

    public static bool IsEmptyList(object? value) => AsList(value)?.Any() == false;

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
}
