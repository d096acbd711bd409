import os
from types import SimpleNamespace
K=SimpleNamespace(p0=.3,p1=10,p2=.1,p3=10,p4=.5,p5=0,p6=.5,o0=3,w0=10,floor=.01,adapt=1.15,
 deep=.15,hot=1.,cold=.01,light=40,lhot=.3,learn=.7,phot=.4,teach=3,sq_d=.1,sq_w=2.,sq_o=2.,sq_hot=.3,sq_cold=.03,sq_len=100,sq_adapt=1.,hold=.7,wheat=1.,deepshare=.6, log=0, sq_p4=.5, sq_p0=.3)
K.__dict__.update(eval('dict('+os.environ.get('K','')+')'))
