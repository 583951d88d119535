// Gives Hardhat's network two things that Anvil has: a clock that stands still, and a state that can be saved.
const { extendProvider } = require("hardhat/config");
const { ProviderWrapper } = require("hardhat/plugins");

const genesisTime = Number(process.env.EXCHANGE_GENESIS_TIME);
const changesState = new Set(["eth_sendRawTransaction", "evm_mine", "hardhat_setBalance"]);

class Devnet extends ProviderWrapper {
  time = genesisTime;
  journal = [];
  turn = Promise.resolve();

  request(call) {
    const answer = this.turn.then(() => this.answer(call));
    this.turn = answer.catch(() => {});
    return answer;
  }

  async answer(call) {
    if (call.method === "anvil_dumpState") {
      return JSON.stringify(this.journal);
    }

    if (call.method === "anvil_loadState") {
      for (const earlier of JSON.parse(call.params[0])) {
        await this.answer(earlier);
      }
      return true;
    }

    if (call.method === "eth_sendRawTransaction" || call.method === "eth_estimateGas") {
      await this._wrappedProvider.request({ method: "evm_setNextBlockTimestamp", params: [this.time] });
    }

    const result = await this._wrappedProvider.request(call);
    if (changesState.has(call.method)) {
      this.journal.push({ method: call.method, params: call.params });
    }

    if (call.method === "evm_mine") {
      const block = await this._wrappedProvider.request({ method: "eth_getBlockByNumber", params: ["latest", false] });
      this.time = Number(block.timestamp);
    }

    return result;
  }
}

extendProvider((provider) => new Devnet(provider));

module.exports = {
  networks: {
    hardhat: {
      // Osaka brings the cap of EIP-7825 on a transaction's gas.
      hardfork: "osaka",
      initialDate: new Date(genesisTime * 1000).toISOString(),
      allowBlocksWithSameTimestamp: true,
      throwOnTransactionFailures: false,
      accounts: { count: 1 },
    },
  },
};
