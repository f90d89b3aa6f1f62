# shellcheck shell=bash
# Starts a Slurm of three nodes, n1 to n3, on loopback. Call start_slurm in a scratch folder, as root, in private network, mount, host name
# and process namespaces: its daemons end with them.

start_slurm() {
  local folder=$PWD/slurm node
  mkdir -p "$folder"/{state,n1,n2,n3}
  chmod 755 . "$folder"
  export SLURM_CONF=$folder/slurm.conf
  # A requeued job waits until its credential has expired, by default for two minutes.
  cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=head(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$folder/munge.socket,cred_expire=15
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/%n
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd-%n.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd-%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SchedulerParameters=sched_interval=2,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
NodeName=n1 NodeAddr=127.0.0.11 Port=17001 CPUs=2
NodeName=n2 NodeAddr=127.0.0.12 Port=17002 CPUs=2
NodeName=n3 NodeAddr=127.0.0.13 Port=17003 CPUs=2
PartitionName=main Nodes=ALL Default=YES PriorityTier=1
PartitionName=urgent Nodes=ALL PriorityTier=2
CONF
  printf '127.0.0.1 localhost head\n127.0.0.11 n1\n127.0.0.12 n2\n127.0.0.13 n3\n' >"$folder/hosts"
  mount --bind "$folder/hosts" /etc/hosts
  hostname head
  ip link set lo up
  # Without an address besides 127.0.0.1, getaddrinfo may take the machine to have no IPv4.
  ip address add 127.0.0.2/8 dev lo

  mungekey --create --keyfile "$folder/munge.key"
  munged --force --key-file "$folder/munge.key" --socket "$folder/munge.socket" --pid-file "$folder/munged.pid" \
    --log-file "$folder/munged.log" --seed-file "$folder/munge.seed"
  slurmctld -c
  # Each node has a host name of its own, as on a real cluster.
  for node in n1 n2 n3; do unshare --uts sh -c "hostname $node && exec slurmd -N $node"; done
}
