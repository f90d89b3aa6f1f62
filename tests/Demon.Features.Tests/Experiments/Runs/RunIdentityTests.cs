using System.Security.Cryptography;
using CsCheck;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;

namespace Demon.Features.Tests.Experiments.Runs;

public sealed class RunIdentityTests
{
    [Fact]
    public void A_new_key_changes_the_identity_only_where_it_is_set_to_something_new()
    {
        var experiment = Experiment.Load("linear");
        var novelty = new Key<int>("search.novelty", KeyType.Count(0, 9), 3, "");
        string before = RunIdentity.OfResult(experiment);
        Assert.Equal(before, RunIdentity.Digest([.. experiment.Values(), novelty.Holding(3)]));
        Assert.NotEqual(before, RunIdentity.Digest([.. experiment.Values(), novelty.Holding(4)]));
    }

    [Fact]
    public void The_hash_is_SHA_256() =>
        Gen.Byte.Array[0, 200].Check(400, message => Assert.Equal(SHA256.HashData(message), Sha256.Of(message)));
}
