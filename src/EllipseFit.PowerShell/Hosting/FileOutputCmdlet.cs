using System.Management.Automation;
using EllipseFit.Imaging.Writing;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>A cmdlet that writes files. Its Cmdlet attribute needs <c>SupportsShouldProcess = true</c>.</summary>
public abstract class FileOutputCmdlet : EllipseCmdlet
{
    private string? destination;

    /// <summary>Never a wildcard.</summary>
    [Parameter(Mandatory = true, Position = 0)]
    [Alias("LiteralPath", "LP")]
    public string Path { get; set; } = "";

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    /// <summary>The full path of <see cref="Path"/>.</summary>
    internal string Destination => destination ??= Checked(() => Paths.Literal(SessionState, Path));

    /// <summary>Whether -Path is a folder that exists, or one to be made, which a separator at its end says.</summary>
    internal bool IsFolder => Directory.Exists(Destination) || Path.EndsWith('/') || Path.EndsWith('\\');

    /// <summary>The format that the extension names, or else the one asked for; a folder's is the first by default. A conflict ends the command.</summary>
    internal string ChooseFormat(string? asked, params (string Extension, string Format)[] known)
    {
        string extension = System.IO.Path.GetExtension(Destination);
        string? named = IsFolder ? null : Array.Find(known, entry => entry.Extension.Equals(extension, StringComparison.OrdinalIgnoreCase)).Format;
        string? wanted = Array.Find(known, entry => entry.Format.Equals(asked, StringComparison.OrdinalIgnoreCase)).Format;
        string? format = named ?? wanted ?? (IsFolder ? known[0].Format : null);
        string extensions = $"{string.Join(", ", known[..^1].Select(entry => entry.Extension))} or {known[^1].Extension}";
        return format is not null && format == (wanted ?? format)
            ? format
            : throw Fail(Errors.InvalidOption, $"'{Destination}' must be a folder, or end in {extensions} as its format does.", Destination);
    }

    /// <summary>
    /// Whether to go on and write a file: false under -WhatIf. One that exists, without -Force, ends the command, as does
    /// an image that would become another kind of file; unless it is one of a folder's many.
    /// </summary>
    internal bool MayWrite(string file)
    {
        if (ExistingImages.IsImage(file) && !MayReplaceImage(file))
        {
            Refuse(Errors.FileExists, ExistingImages.Refusal(file), file);
            return false;
        }

        if (File.Exists(file) && !Force)
        {
            Refuse(Errors.FileExists, $"The file '{file}' already exists. Use -Force to replace it.", file);
            return false;
        }

        return ShouldProcess(file, "Write the file");
    }

    /// <summary>Whether an existing image is of the kind that this cmdlet writes.</summary>
    internal virtual bool MayReplaceImage(string file) => false;

    /// <summary>All of writing one file: the checks, errors and -PassThru. The writer opens its own <see cref="AtomicFile"/>.</summary>
    internal void WriteFile(string file, Action write)
    {
        if (MayWrite(file) && TryWrite(file, write))
        {
            Wrote(file);
        }
    }

    /// <summary>Takes one step of writing, and reports its failure as <see cref="MayWrite"/> does.</summary>
    internal bool TryWrite(string file, Action step)
    {
        try
        {
            if (file != Destination && IsFolder)
            {
                Directory.CreateDirectory(Destination);
            }

            step();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            Refuse(error is ArgumentException ? Errors.CannotStore : Errors.WriteFailed, $"Cannot write '{file}': {error.Message}", file);
            return false;
        }
    }

    internal void Wrote(string file)
    {
        if (PassThru)
        {
            WriteObject(InvokeProvider.Item.Get([file], force: true, literalPath: true), enumerateCollection: true);
        }
    }

    private void Refuse(ErrorKind kind, string message, string file)
    {
        if (file == Destination)
        {
            throw Fail(kind, message, file);
        }

        WriteError(kind, message, file);
    }
}
