# From the repository's root: docker compose -f docker/compose.yaml up --build --scale worker=4
# EXPERIMENT names a preset, or a file in the runs volume. RUN names the run's folder there; `up` resumes it if it exists.
# The standby keeps its copy in a volume of its own, and ends the run there if the coordinator is lost.
x-demon: &demon
  image: demon
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  keygen:
    <<: *demon
    build:
      context: ..
      dockerfile: docker/Dockerfile
    entrypoint: [sh, -c, "test -e /keys/node.key || demon keygen /keys"]
    volumes: ["keys:/keys"]

  coordinator:
    <<: *demon
    pull_policy: never
    environment:
      EXPERIMENT: ${EXPERIMENT:-position}
      RUN: ${RUN:-first}
    entrypoint:
      - sh
      - -c
      - |
        if test -e "$$RUN/experiment.toml"; then set -- resume "$$RUN"; else set -- train "$$EXPERIMENT" --out "$$RUN"; fi
        exec demon "$$@" --threads 0 --listen 0.0.0.0:7400 --advertise coordinator --keys /keys
    volumes: ["runs:/runs", "keys:/keys:ro"]
    depends_on:
      keygen: { condition: service_completed_successfully }
    restart: "on-failure:5"
    # Time to write the last checkpoint.
    stop_grace_period: 1m

  standby:
    <<: *demon
    pull_policy: never
    command: >-
      standby --join coordinator:7400 --listen 0.0.0.0:7400 --advertise standby --out ${RUN:-first}
      --threads 0 --keys /keys --give-up-after 60
    volumes: ["copies:/runs", "keys:/keys:ro"]
    depends_on: [coordinator]
    restart: "on-failure:5"
    stop_grace_period: 1m

  worker:
    <<: *demon
    pull_policy: never
    # If the run had finished already, no coordinator comes. Each restart waits this long again.
    command: [worker, --join, "coordinator:7400", --keys, /keys, --give-up-after, "60", --threads, "${WORKER_THREADS:-1}"]
    volumes: ["keys:/keys:ro"]
    depends_on: [coordinator]
    restart: "on-failure:5"

volumes:
  runs:
  copies:
  keys:
