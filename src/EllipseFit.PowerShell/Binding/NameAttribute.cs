using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using EllipseFit.Optics;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Binding;

/// <summary>One name of a list that the library keeps. Name the attribute as the parameter's ArgumentCompleter too.</summary>
internal abstract class NameAttribute : ArgumentAttribute, IArgumentCompleter
{
    protected abstract IReadOnlyList<string> Names { get; }

    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName, string parameterName, string wordToComplete, CommandAst commandAst, IDictionary fakeBoundParameters) =>
        Names.Where(name => name.StartsWith(wordToComplete.Trim('\'', '"'), StringComparison.OrdinalIgnoreCase))
            .Select(name => new CompletionResult(name, name, CompletionResultType.ParameterValue, name));
}

internal sealed class ShapeNameAttribute : NameAttribute
{
    protected override IReadOnlyList<string> Names => Shape.Names;

    protected override object? Convert(object value, SessionState session) => Shape.Parse($"{value}").Name;
}

internal sealed class InteriorNameAttribute : NameAttribute
{
    protected override IReadOnlyList<string> Names => Interior.Names;

    protected override object? Convert(object value, SessionState session) => Interior.Parse($"{value}").Name;
}

internal sealed class LensNameAttribute : NameAttribute
{
    protected override IReadOnlyList<string> Names => Lens.Names;

    protected override object? Convert(object value, SessionState session) => Lens.Parse($"{value}").Name;
}
