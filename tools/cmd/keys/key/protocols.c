// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A name decides a key, and so the rows that a seed picks: add names, but never change one. */
#include <ctype.h>

#include "protocols.h"

/* IANA's keywords. */
static const char *const keywords[] = {
	[0] = "HOPOPT", "ICMP", "IGMP", "GGP", "IPv4",
	[5] = "ST", "TCP", "CBT", "EGP", "IGP",
	[10] = "BBN-RCC-MON", "NVP-II", "PUP", "ARGUS", "EMCON",
	[15] = "XNET", "CHAOS", "UDP", "MUX", "DCN-MEAS",
	[20] = "HMP", "PRM", "XNS-IDP", "TRUNK-1", "TRUNK-2",
	[25] = "LEAF-1", "LEAF-2", "RDP", "IRTP", "ISO-TP4",
	[30] = "NETBLT", "MFE-NSP", "MERIT-INP", "DCCP", "3PC",
	[35] = "IDPR", "XTP", "DDP", "IDPR-CMTP", "TP++",
	[40] = "IL", "IPv6", "SDRP", "IPv6-Route", "IPv6-Frag",
	[45] = "IDRP", "RSVP", "GRE", "DSR", "BNA",
	[50] = "ESP", "AH", "I-NLSP", "SWIPE", "NARP",
	[55] = "Min-IPv4", "TLSP", "SKIP", "IPv6-ICMP", "IPv6-NoNxt",
	[60] = "IPv6-Opts", NULL, "CFTP", NULL, "SAT-EXPAK",
	[65] = "KRYPTOLAN", "RVD", "IPPC", NULL, "SAT-MON",
	[70] = "VISA", "IPCV", "CPNX", "CPHB", "WSN",
	[75] = "PVP", "BR-SAT-MON", "SUN-ND", "WB-MON", "WB-EXPAK",
	[80] = "ISO-IP", "VMTP", "SECURE-VMTP", "VINES", "IPTM",
	[85] = "NSFNET-IGP", "DGP", "TCF", "EIGRP", "OSPFIGP",
	[90] = "Sprite-RPC", "LARP", "MTP", "AX.25", "IPIP",
	[95] = "MICP", "SCC-SP", "ETHERIP", "ENCAP", NULL,
	[100] = "GMTP", "IFMP", "PNNI", "PIM", "ARIS",
	[105] = "SCPS", "QNX", "A/N", "IPComp", "SNP",
	[110] = "Compaq-Peer", "IPX-in-IP", "VRRP", "PGM", NULL,
	[115] = "L2TP", "DDX", "IATP", "STP", "SRP",
	[120] = "UTI", "SMP", "SM", "PTP", "ISIS over IPv4",
	[125] = "FIRE", "CRTP", "CRUDP", "SSCOPMCE", "IPLT",
	[130] = "SPS", "PIPE", "SCTP", "FC", "RSVP-E2E-IGNORE",
	[135] = "Mobility Header", "UDPLite", "MPLS-in-IP", "manet", "HIP",
	[140] = "Shim6", "WESP", "ROHC", "Ethernet", "AGGFRAG",
	[145] = "NSH", "Homa", "BIT-EMU",
};

/* The most frequent come first. The others are from nfdump, Azure and /etc/protocols. */
static const struct {
	const char *name;
	u8 number;
} spellings[] = {
	{ "tcp", 6 }, { "udp", 17 }, { "icmp", 1 },
	{ "t", 6 }, { "u", 17 }, { "dopt6", 60 },
	{ "icmp4", 1 }, { "icmpv4", 1 }, { "ipencap", 4 }, { "ip-in-ip", 4 },
	{ "igrp", 9 }, { "bbn", 10 }, { "encom", 14 }, { "dcn", 19 },
	{ "xns", 22 }, { "trnk1", 23 }, { "trnk2", 24 }, { "iso-4", 29 },
	{ "netbk", 30 }, { "mfesp", 31 }, { "meinp", 32 }, { "rte6", 43 },
	{ "frag6", 44 }, { "mhrp", 48 }, { "ipsec-esp", 50 }, { "ipsec-ah", 51 },
	{ "mobile", 55 }, { "mobil", 55 }, { "icmp6", 58 }, { "icmpv6", 58 },
	{ "icmp-ipv6", 58 }, { "nohe6", 59 }, { "opts6", 60 }, { "satnt", 64 },
	{ "klan", 65 }, { "rspf", 73 }, { "bsatm", 76 }, { "wbexp", 79 },
	{ "svmtp", 82 }, { "ttp", 84 }, { "nsigp", 85 }, { "ospf", 89 },
	{ "s-rpc", 90 }, { "ethip", 97 }, { "ipcmp", 108 }, { "comp", 108 },
	{ "cpqpp", 110 }, { "ipxip", 111 }, { "carp", 112 }, { "0hop", 114 },
	{ "isis", 124 }, { "isis4", 124 }, { "mh", 135 }, { "mhead", 135 },
	{ "mobility", 135 }, { "udp-l", 136 }, { "mpls", 137 },
};

static bool is_ignored(char c)
{
	return c == '-' || c == '_' || c == ' ';
}

static bool is_spelt(struct span text, const char *name)
{
	for (;; text.start++, name++) {
		while (text.start < text.end && is_ignored(*text.start))
			text.start++;
		while (is_ignored(*name))
			name++;
		if (text.start == text.end || !*name)
			return text.start == text.end && !*name;
		if (tolower((u8)*text.start) != tolower((u8)*name))
			return false;
	}
}

int protocol_named(struct span name)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(spellings); i++) {
		if (is_spelt(name, spellings[i].name))
			return spellings[i].number;
	}
	for (i = 0; i < ARRAY_SIZE(keywords); i++) {
		if (keywords[i] && is_spelt(name, keywords[i]))
			return i;
	}
	return -1;
}
