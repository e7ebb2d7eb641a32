# The grid of the published run: the 159 of the paper's 219 graphs that have a fingerprint in the catalogue. For where our
# copies come from, see docs/reference/downloads.md.
#
# The cut-off was fixed before any run: the longest that `plan` fits into 16 core-hours, but at least 30 s.
name: measured-grid
graphs: [
  brock200_1, brock200_2, brock200_3, brock200_4, brock400_1, brock400_2, brock400_3, brock400_4, brock800_1,
  brock800_2, brock800_3, brock800_4, c-fat200-1, c-fat200-2, c-fat200-5, c-fat500-1, c-fat500-10, c-fat500-2,
  c-fat500-5, C1000.9, C125.9, C2000.9, C250.9, C500.9, DSJC1000.5, DSJC500.5, gen200_p0.9_44, gen200_p0.9_55,
  gen400_p0.9_55, gen400_p0.9_65, gen400_p0.9_75, hamming10-2, hamming10-4, hamming6-2, hamming6-4, hamming8-2,
  hamming8-4, johnson16-2-4, johnson32-2-4, johnson8-2-4, johnson8-4-4, keller4, keller5, keller6, MANN_a27, MANN_a45,
  MANN_a81, MANN_a9, p_hat1000-1, p_hat1000-2, p_hat1000-3, p_hat1500-1, p_hat1500-2, p_hat1500-3, p_hat300-1,
  p_hat300-2, p_hat300-3, p_hat500-1, p_hat500-2, p_hat500-3, p_hat700-1, p_hat700-2, p_hat700-3, san1000, san200_0.7_1,
  san200_0.7_2, san200_0.9_1, san200_0.9_2, san200_0.9_3, san400_0.5_1, san400_0.7_1, san400_0.7_2, san400_0.7_3,
  san400_0.9_1, sanr200_0.7, sanr200_0.9, sanr400_0.5, sanr400_0.7, bio-celegans, bio-diseasome, bio-dmela, bio-yeast,
  ca-AstroPh, ca-CondMat, ca-CSphd, ca-dblp-2010, ca-dblp-2012, ca-Erdos992, ca-GrQc, ca-HepPh, ca-netscience,
  ia-email-EU, ia-email-univ, ia-enron-large, ia-enron-only, ia-fb-messages, ia-infect-dublin, ia-infect-hyper,
  ia-reality, inf-power, rec-amazon, rt-retweet, rt-twitter-copen, scc_enron-only, scc_fb-forum, scc_fb-messages,
  scc_infect-dublin, scc_infect-hyper, scc_retweet, scc_rt_alwefaq, scc_rt_bahrain, scc_rt_barackobama, scc_rt_damascus,
  scc_rt_dash, scc_rt_gop, scc_rt_http, scc_rt_justinbieber, scc_rt_lebanon, scc_rt_libya, scc_rt_obama,
  scc_rt_occupywallstnyc, scc_rt_oman, scc_rt_onedirection, scc_rt_saudi, scc_rt_tlot, scc_rt_uae,
  scc_rt_voteonedirection, soc-brightkite, soc-dolphins, soc-douban, soc-epinions, soc-gowalla, soc-karate,
  soc-slashdot, soc-twitter-follows, soc-wiki-Vote, socfb-Berkeley13, socfb-CMU, socfb-Duke14, socfb-MIT, socfb-OR,
  socfb-Stanford3, socfb-UCLA, socfb-UConn, socfb-UCSB37, socfb-Wisconsin87, tech-as-caida2007, tech-internet-as,
  tech-p2p-gnutella, tech-RL-caida, tech-routers-rf, tech-WHOIS, web-BerkStan, web-edu, web-google, web-indochina-2004,
  web-polblogs, web-spam, web-webbase-2001
]
k: [2, 3, 4, 5, 6, 7, 10, 15]
algorithms: [paper, auto]
time_limit: 30
forecast: true
memory_limit_mb: 8000
