// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Calldata} from "../Calldata.sol";
import {Signatures} from "../Signatures.sol";
import {Reading, Source} from "../billing/Reading.sol";
import {IExchange} from "./IExchange.sol";

/// @notice Decodes the readings that `IExchange.settle` takes, and checks their signatures.
library SignedReadings {
    using Calldata for bytes;

    // Where the fields start, in bytes. The participant comes first.
    uint256 private constant READING = 4;
    uint256 private constant SIGNATURE_R = 20;
    uint256 private constant SIGNATURE_VS = 52;
    uint256 private constant SIZE = 84;

    bytes32 private constant MEASURED =
        keccak256("Reading(uint32 participant,uint32 slot,int32 net,int32 outage,uint32 outageSeconds,int32 reserve)");
    bytes32 private constant ESTIMATED =
        keccak256("Estimate(uint32 participant,uint32 slot,int32 net,int32 outage,uint32 outageSeconds,int32 reserve)");

    function participants(bytes calldata readings) internal pure returns (uint256[] memory list) {
        require(readings.length % SIZE == 0, IExchange.MalformedReadings());
        list = new uint256[](readings.length / SIZE);
        for (uint256 i; i < list.length; ++i) {
            list[i] = _participantAt(readings, i);
        }
    }

    function readingAt(bytes calldata readings, uint256 index) internal pure returns (Reading) {
        unchecked {
            return Reading.wrap(uint128(readings.wordAt(index * SIZE + READING) >> 128));
        }
    }

    /// @notice Whether the meter signed a reading as measured or as estimated; `None` if it signed neither.
    function sourceAt(bytes calldata readings, uint256 index, uint32 slot, address meter, bytes32 domain)
        internal
        pure
        returns (Source)
    {
        if (_isSigned(readings, index, _hash(readings, index, slot, MEASURED), meter, domain)) return Source.Meter;
        if (_isSigned(readings, index, _hash(readings, index, slot, ESTIMATED), meter, domain)) return Source.Estimate;
        return Source.None;
    }

    function _participantAt(bytes calldata readings, uint256 index) private pure returns (uint32) {
        unchecked {
            return uint32(readings.wordAt(index * SIZE) >> 224);
        }
    }

    function _hash(bytes calldata readings, uint256 index, uint32 slot, bytes32 typeHash)
        private
        pure
        returns (bytes32)
    {
        uint32 participant = _participantAt(readings, index);
        Reading r = readingAt(readings, index);
        return keccak256(abi.encode(typeHash, participant, slot, r.net(), r.outage(), r.outageSeconds(), r.reserve()));
    }

    function _isSigned(bytes calldata readings, uint256 index, bytes32 structHash, address meter, bytes32 domain)
        private
        pure
        returns (bool)
    {
        unchecked {
            bytes32 r = bytes32(readings.wordAt(index * SIZE + SIGNATURE_R));
            bytes32 vs = bytes32(readings.wordAt(index * SIZE + SIGNATURE_VS));
            return Signatures.signedBy(meter, domain, structHash, r, vs);
        }
    }
}
