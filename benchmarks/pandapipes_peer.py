"""Solve the network on standard input with pandapipes. Prints the median seconds and the plant's flow."""

import json
import statistics
import sys
import time

import numpy as np
import pandapipes


def main() -> None:
    given = {name: np.array(values) for name, values in json.load(sys.stdin).items()}
    net, count = pandapipes.create_empty_network(fluid="water"), len(given["start"]) + 1
    supply, back = (pandapipes.create_junctions(net, count, pn_bar=16, tfluid_k=kelvin) for kelvin in (343.15, 313.15))
    start, end = given["start"], given["end"]
    for tails, heads in ((supply[start], supply[end]), (back[end], back[start])):
        pandapipes.create_pipes_from_parameters(
            net, tails, heads, length_km=given["length_m"] / 1000, inner_diameter_mm=given["inner_mm"], k_mm=0.1,
            u_w_per_m2k=given["loss_w_per_mk"] / (np.pi * given["inner_mm"] / 1000), text_k=283.15,
        )  # fmt: skip
    node = given["node"]
    pandapipes.create_heat_consumers(net, supply[node], back[node], qext_w=1000 * given["demand_kw"], treturn_k=313.15)
    pandapipes.create_circ_pump_const_pressure(net, back[0], supply[0], p_flow_bar=18, plift_bar=16, t_flow_k=343.15)
    times_s = []
    for _ in range(6):  # the first run compiles
        started = time.perf_counter()
        pandapipes.pipeflow(net, mode="bidirectional", friction_model="colebrook", iter=100)
        times_s.append(time.perf_counter() - started)
    print(json.dumps([statistics.median(times_s[1:]), float(net.res_heat_consumer.mdot_from_kg_per_s.sum())]))


if __name__ == "__main__":
    main()
