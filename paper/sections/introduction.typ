= Introduction

A near-field scan says more about an antenna than its pattern. If the field is traced back to
currents on a surface around the antenna, those currents give the field anywhere outside, and show
which part of the antenna has failed. The usual obstacle is phase. Measuring it takes a reference
from the transmitter and a probe placed to a small fraction of a wavelength, and neither is to be had
beside a radar that is turning and in service. A power detector, on the other hand, is cheap.

Díaz Nafría's thesis @thesis treats this problem from end to end. It asks how many samples a radiated
field needs, when magnitudes determine the phase, which iterations find it, and what receiver can take
the readings. It concludes that magnitudes on two surfaces suffice, and shows dead columns of a
secondary surveillance radar (SSR) being found from them.

This paper reports what we learnt by implementing the whole of it. We turn each claim into a test
that can fail (@claims), repeat the five experiments (@experiments), and replace the two parts that
proved weakest: the search for the phase (@recovery) and the model of the array (@diagnosis). Numbers
such as (2-87) and §3.3 refer to the thesis. It also gives the sources of the earlier methods that it
builds on. Every result and figure below is read, when the paper is compiled, from
reports that the library's repository regenerates.
