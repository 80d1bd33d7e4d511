# The standalone cluster of test-flink.sh. Its restart strategy would repeat a failing job for ever.
restart-strategy.type: exponential-delay
taskmanager.numberOfTaskSlots: 4
taskmanager.load-balance.mode: SLOTS

jobmanager.rpc.address: localhost
jobmanager.rpc.port: 16123
taskmanager.host: localhost
rest.address: localhost
rest.port: 18081

# What Flink's own scripts make of the stock 1728m for a task manager.
taskmanager.cpu.cores: 4
taskmanager.memory.framework.heap.size: 128m
taskmanager.memory.framework.off-heap.size: 128m
taskmanager.memory.task.heap.size: 384m
taskmanager.memory.task.off-heap.size: 0m
taskmanager.memory.managed.size: 512m
taskmanager.memory.network.min: 128m
taskmanager.memory.network.max: 128m
taskmanager.memory.jvm-metaspace.size: 256m
taskmanager.memory.jvm-overhead.min: 192m
taskmanager.memory.jvm-overhead.max: 192m

# A busy machine must not be taken for a dead one.
pekko.ask.timeout: 120 s
heartbeat.timeout: 300 s
