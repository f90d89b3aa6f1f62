using Akka.Configuration;
using Akka.Dispatch;

namespace Demon.Cluster.Hosting;

/// <summary>
/// Runs an actor on the thread that sent it a message, as soon as that thread is free. So the compute thread that finishes a
/// generation also ranks it and hands out the next, and no thread has to be woken while every core is computing. A thread holds
/// one actor at most, so none waits behind another; all others, and messages from foreign threads, go to the thread pool.
/// </summary>
internal sealed class InlineDispatcher(Config config, IDispatcherPrerequisites prerequisites)
    : ExecutorServiceConfigurator(config, prerequisites)
{
    public const string Dispatcher = "demon.inline-dispatcher";

    [ThreadStatic]
    private static bool inlining;

    [ThreadStatic]
    private static IRunnable? next;

    /// <summary>Until <see cref="Finish"/>, the first actor that this thread wakes waits for it.</summary>
    public static void Begin() => inlining = true;

    /// <summary>Runs that actor, then the first that it wakes, and so on.</summary>
    public static void Finish()
    {
        while (next is { } mailbox)
        {
            next = null;
            mailbox.Run();
        }

        inlining = false;
    }

    /// <summary>Calls a user's code, which may wake an actor and then wait for it.</summary>
    public static void Aside(Action call)
    {
        bool was = inlining;
        inlining = false;
        try
        {
            call();
        }
        finally
        {
            inlining = was;
        }
    }

    public override ExecutorService Produce(string id) => new Executor(id);

    private sealed class Executor(string id) : ExecutorService(id)
    {
        public override void Execute(IRunnable run)
        {
            if (inlining && next is null) next = run;
            else ThreadPool.UnsafeQueueUserWorkItem(RunChain, run, preferLocal: false);
        }

        public override void Shutdown()
        {
        }

        private static void RunChain(IRunnable mailbox)
        {
            Begin();
            next = mailbox;
            Finish();
        }
    }
}
