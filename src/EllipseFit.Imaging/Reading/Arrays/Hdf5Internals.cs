using System.Collections;
using System.Globalization;
using System.Reflection;
using PureHDF.VOL.Native;

namespace EllipseFit.Imaging.Reading.Arrays;

/// <summary>
/// What PureHDF 2.2 knows but keeps to itself. Its own list of a group's children opens any file that an external link
/// names, and overflows the stack on a soft link to itself, so the hard links are picked out here.
/// </summary>
internal static class Hdf5Internals
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DoNotWrapExceptions;

    /// <param name="isExternal">Is set if a link leads to another file.</param>
    public static List<(string Name, ulong Address)> HardLinks(NativeGroup group, ref bool isExternal)
    {
        List<(string, ulong)> found = [];
        object[] messages = [.. Items(Get(Get(group, "Header", typeof(NativeObject)), "HeaderMessages")).Select(message => Get(message, "Data"))];
        IEnumerable<object> Named(string type) => messages.Where(message => message.GetType().Name == type);
        foreach (object table in Named("SymbolTableMessage"))
        {
            MethodInfo decodeKey = typeof(NativeGroup).GetMethod("DecodeGroupKey", Any)!;
            object tree = Call(table, "GetBTree1", decodeKey.CreateDelegate(typeof(Func<>).MakeGenericType(decodeKey.ReturnType), group));
            object heap = Get(table, "LocalHeap");
            found.AddRange(Items(Call(group, "EnumerateSymbolTableNodes", tree)).SelectMany(node => Items(Get(node, "GroupEntries")))
                .Where(entry => Get(entry, "CacheType").ToString() != "SymbolicLink")
                .Select(entry => ((string)Call(heap, "GetObjectName", Get(entry, "LinkNameOffset")), (ulong)Get(entry, "HeaderAddress"))));
        }

        object superblock = Get(Get(group, "Context"), "Superblock");
        IEnumerable<object> indexed = Named("LinkInfoMessage").Where(info => !(bool)Call(superblock, "IsUndefinedAddress", Get(info, "BTree2NameIndexAddress")))
            .SelectMany(info => Items(Call(group, "EnumerateLinkMessagesFromLinkInfoMessage", info)));
        foreach (object link in Named("LinkMessage").Concat(indexed))
        {
            object target = Get(link, "LinkInfo");
            isExternal |= target.GetType().Name == "ExternalLinkInfo";
            if (target.GetType().Name == "HardLinkInfo")
            {
                found.Add(((string)Get(link, "LinkName"), (ulong)Get(target, "HeaderAddress")));
            }
        }

        return found;
    }

    public static NativeObject Open(NativeFile file, string name, ulong address) =>
        (NativeObject)Call(Activator.CreateInstance(Get(file, "Reference").GetType(), name, address, file)!, "Dereference");

    public static bool IsInOtherFiles(NativeDataset dataset) => Get(dataset, "InternalExternalFileList") is not null;

    /// <summary>Of numbers, or of those behind an enumeration, as Python's booleans are.</summary>
    public static bool IsBigEndian(NativeDataset dataset) => Get(Get(dataset, "InternalDataType"), "BitField") is var bits
        && bits.GetType().GetProperty("ByteOrder")?.GetValue(bits)?.ToString() == "BigEndian";

    /// <summary>In the order in which they were applied.</summary>
    public static (int Id, string Name)[] Filters(NativeDataset dataset) => Get(dataset, "InternalFilterPipeline") is { } pipeline
        ? [.. Items(Get(pipeline, "FilterDescriptions")).Select(filter => (Convert.ToInt32(Get(filter, "Identifier"), CultureInfo.InvariantCulture), (string)Get(filter, "Name")))]
        : [];

    private static IEnumerable<object> Items(object list) => ((IEnumerable)list).Cast<object>();

    private static object Get(object owner, string name, Type? type = null) => (type ?? owner.GetType()).GetProperty(name, Any)!.GetValue(owner, Any, null, null, null)!;

    private static object Call(object owner, string name, params object[] arguments) =>
        (owner is NativeGroup ? typeof(NativeGroup) : owner.GetType()).GetMethod(name, Any)!.Invoke(owner, Any, null, arguments, null)!;
}
